"""One run of the workflow, as its Snakefile sees it: from taking the lock to the last words.

Snakemake decides what runs. The record speaks to it through one input of each job, `CHANGED`,
which is newer than any result, and is marked as ancient where the job is current.
"""

import atexit
import os
import re
import subprocess
import sys
from collections.abc import Iterable
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import StrPath
from thicweed_core.io.files import write_text
from thicweed_core.pipeline import leftovers
from thicweed_core.pipeline.command import has_flag, only_looks
from thicweed_core.pipeline.failures import Failure, failures_of
from thicweed_core.pipeline.outdir import Outdir
from thicweed_core.pipeline.project.project import Project
from thicweed_core.pipeline.recipes import Planned
from thicweed_core.pipeline.start import plain_errors
from thicweed_core.pipeline.turn import Turn
from thicweed_core.results.record import RECORD, Entry

CHANGED = ".snakemake/thicweed/content-or-settings"

_TURN = "THICWEED_TURN"  # for the second pass, and for a cluster's nodes
_STOPPED = "on user request|Will exit after finishing"  # in Snakemake's log
_MOST_FINDINGS = 5


class Run:
    def __init__(self, project: Project, *, is_module: bool) -> None:
        self.failed: list[Failure] = []  # that a second pass goes without
        self._project, self._is_module, self._is_whole = project, is_module, False
        self._on_node = has_flag(sys.argv, "--target-jobs")
        self._outdir: Outdir | None = None
        self.turn = Turn(project.outdir, os.environ.get(_TURN, ""))
        if self._on_node or self.turn.token:
            noted = self.turn.noted()
            self.turn = Turn(project.outdir, self.turn.token or noted["token"])
            self.failed = noted["failed"]
            if not self.turn.is_current():
                sys.exit("thicweed: a later run has taken over the results.")
        elif not only_looks(sys.argv[1:]):
            self.turn = Turn.take(project.outdir)
            self._started = self.turn.path.stat().st_mtime
            leftovers.prepare(project)
            atexit.register(self._end, Path.cwd())
            os.environ.update({} if is_module else {_TURN: self.turn.token})

    def watch(self, others: Iterable[StrPath | None]) -> None:
        """Start to judge jobs. `others` are the inputs that the project does not list."""
        if not self._on_node:  # where the workflow is read again, for a job that is to run
            self._outdir = Outdir(self._project, others)
            write_text(CHANGED, os.urandom(8).hex())

    def is_due(self, rule: Any, wildcards: Any) -> bool:
        try:
            with plain_errors():
                return bool(self._outdir and self._outdir.is_due(Planned(rule, wildcards)))
        except SystemExit:
            atexit.unregister(self._end)
            raise

    def everything(self, targets: list[str]) -> list[str]:
        """Note that the default targets were asked for."""
        self._is_whole = True
        return targets

    def finish_the_rest(self, logs: Iterable[str], started_in: StrPath) -> None:
        """Give the same command again, without the data sets that failed.

        Snakemake starts no job with a failed input, so one would hold up the summaries of all.
        """
        failed = failures_of(self._project, self._failed_logs())[0]
        text = "".join(Path(each).read_text(encoding="utf-8", errors="replace") for each in logs)
        goes_on = self._is_whole and "snakemake" in sys.argv[0] and not re.search(_STOPPED, text)
        if goes_on and 0 < len(failed) < len(self._project.inputs.datasets):
            print("thicweed: finishing without the data sets that failed.", file=sys.stderr)
            self.turn.note(failed)
            words = [word for word in sys.argv[1:] if word not in ("-F", "--forceall")]
            command = [sys.executable, "-m", "snakemake", *words, "--nolock", "--no-hooks"]
            subprocess.run([*command, "--forcerun"], cwd=started_in)

    def _ran(self) -> list[Path]:
        """The entries of the jobs that this run has started."""
        planned = self._outdir.due if self._outdir else {}
        return [path for path in planned if path.exists() and path.stat().st_mtime >= self._started]

    def _failed_logs(self) -> list[Path]:
        unfinished = (path for path in self._ran() if not Entry.read(path).made_from)
        return [path.parents[1] / f"logs/{path.stem}.log" for path in unfinished]

    def _end(self, folder: Path) -> None:
        """At exit, as a module has no hooks, and so that this is the last thing on the screen."""
        if not (outdir := self._outdir):
            return
        with chdir(folder), suppress(SystemExit), plain_errors():
            ran, due = set(self._ran()), {path for path in outdir.due if outdir.due[path]}
            if has_flag(sys.argv, "--delete-all-output"):  # Snakemake misses the tracks' tables
                for entry in map(Entry.read, outdir.due):
                    entry.remove_files()
            elif ran or not due:  # otherwise the planning failed
                stale = leftovers.tidy(outdir, whole=self._is_whole) | (due - ran)
                failed, lines = failures_of(self._project, self._failed_logs())
                if self._is_whole and not self._is_module:
                    lines = _findings(self._project, stale, failed) + lines
                sys.stderr.writelines(f"{line}\n" for line in lines)


def _findings(project: Project, stale: set[Path], failed: list[Failure]) -> list[str]:
    """The answers of the first data sets that are current, and the page to open."""
    from thicweed_core.views.pages.digest import read_digest  # slow to import

    root, unsound = project.outdir, {path.parents[1] for path in stale}
    unsound |= {root / failure["id"] for failure in failed}
    folders = [root / key for key in project.inputs.datasets if root / key not in unsound]
    if not (done := [folder for folder in folders if (folder / "summary.json").is_file()]):
        return []
    digests = [read_digest(folder / "summary.json") for folder in done[:_MOST_FINDINGS]]
    lines = [f"thicweed: found{', in simulated data' * project.simulated}:"]
    lines += [f"- {d.name}: {d.answer.headline} {d.answer.repeats}".strip() for d in digests]
    lines += [f"- and {len(done) - len(digests):,} more"] * (len(done) > len(digests))
    page = root / ("report.html" if project.config["pictures"] is True else "atlas.html")
    if len(done) == 1 or not page.is_file() or root / RECORD / f"{page.stem}.json" in stale:
        page = done[0] / "report.html"
    return [*lines, f"thicweed: open {page}"]
