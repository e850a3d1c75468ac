"""`thicweed run`: run the packaged workflow in the current folder."""

import ctypes
import json
import os
import re
import signal
import subprocess
import sys
import time
from argparse import ArgumentParser, Namespace
from collections import Counter, deque
from collections.abc import Iterable
from typing import TextIO

from thicweed_core.base.errors import ERROR
from thicweed_core.base.progress import PROGRESS, status_line
from thicweed_core.download.addresses import without_password
from thicweed_core.pipeline.command import (
    PROJECT_CONFIG,
    SECRET_SETTINGS,
    directory_in,
    has_flag,
    only_looks,
    snakemake_command,
)

_FULL_LOG = "--full-log"
_PROGRESS = re.compile(r"\d+ of \d+ steps \((\d+)[\d.]*%\) done")
_FAILURE = re.compile(rf"{ERROR}|thicweed: .* failed:")
_MOST_ALIKE = 3  # warnings
_LAST_LINES = 15
_PR_SET_PDEATHSIG = 1


def configure(parser: ArgumentParser) -> None:
    parser.usage = "thicweed run [--cores N] [--config KEY=VALUE ...] [any option of Snakemake]"
    parser.add_argument(_FULL_LOG, action="store_true", help="print all that Snakemake says")
    parser.epilog = (
        f"All other arguments go to Snakemake. {PROJECT_CONFIG} is read if it is here and no "
        "--configfile is given. With no data sets, the simulated study runs."
    )


def run(arguments: Namespace) -> int:
    given = arguments.passed_on
    # Snakemake logs its command line.
    secret = [word for word in given if re.match(r"\w+=", word) and word != without_password(word)]
    words = [without_password(w) if w in secret else w for w in given if w != _FULL_LOG]
    command, environment = snakemake_command(words), {SECRET_SETTINGS: json.dumps(secret)}
    if only_looks(given) or has_flag(given, f"{_FULL_LOG}|--delete-.*-output"):
        os.execve(command[0], command, os.environ | environment)
    path = directory_in(words) / time.strftime(".snakemake/log/%Y-%m-%dT%H%M%S.thicweed.log")
    path.parent.mkdir(parents=True, exist_ok=True)
    with (
        path.open("a", encoding="utf-8", buffering=1) as log,
        subprocess.Popen(
            command,
            env=os.environ | environment | {"PYTHONUNBUFFERED": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            preexec_fn=_end_with_parent,
        ) as snakemake,
    ):
        print(f"Running. The full log is {path}", file=sys.stderr)
        signal.signal(signal.SIGINT, lambda *_: None)  # Snakemake gets it too, and stops its jobs
        signal.signal(signal.SIGTERM, lambda *_: snakemake.terminate())
        unexplained = _show(snakemake.stdout or (), log)
    if snakemake.returncode:
        sys.stderr.writelines(unexplained)
    return snakemake.returncode


def _end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _show(lines: Iterable[str], log: TextIO) -> Iterable[str]:
    """Print the progress, and thicweed's own lines once each.

    Returns Snakemake's last lines, unless one of thicweed's has told of a failure.
    """
    shown, last = set[str](), deque[str](maxlen=_LAST_LINES)
    is_own, quarters, endings = False, 0, Counter[tuple[str, ...]]()
    with status_line(True) as report:
        for line in lines:
            log.write(line)
            is_own = line.startswith("thicweed: ") or (is_own and line.startswith("- "))
            if progress := _PROGRESS.match(line):
                report(progress[0])
                if not sys.stderr.isatty() and quarters < (quarters := int(progress[1]) // 25):
                    print(progress[0], file=sys.stderr)
            elif line.startswith(PROGRESS):
                report(text := line.removeprefix(PROGRESS).rstrip())
                if not sys.stderr.isatty() and (verb := text.split()[0]) not in shown:
                    shown.add(verb)
                    print(text, file=sys.stderr)
            elif not is_own:
                last.append(line)
            elif line not in shown:
                shown.add(line)
                report("")
                sys.stderr.write("\r\x1b[K" * sys.stderr.isatty() + _unless_usual(line, endings))
    return () if any(map(_FAILURE.match, shown)) else last


def _unless_usual(line: str, endings: Counter[tuple[str, ...]]) -> str:
    """The line, or less if it is a warning that several data sets have had. Those end alike."""
    if not line.startswith("thicweed: warning: "):
        return line
    endings[ending := tuple(line.split()[-3:])] += 1
    if endings[ending] == _MOST_ALIKE + 1:
        return "thicweed: warning: more of this kind follow, in the full log alone.\n"
    return line * (endings[ending] <= _MOST_ALIKE)
