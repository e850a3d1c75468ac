"""Whole-or-nothing writing, checksums, and safe file names."""

import hashlib
import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from thicweed_core.base.errors import StrPath

MAX_ID_LENGTH = 60
SCRATCH = re.compile(r"\.partial-[0-9a-f]+-.+")  # the names that `replacing` gives

# Each is told the scratch path and the final one, just before a file is put in place.
witnesses: list[Callable[[Path, Path], None]] = []


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield a scratch path, with the same suffix, that becomes `path` if the block succeeds."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    scratch = final.with_name(f".partial-{os.urandom(4).hex()}-{final.name}")
    try:
        yield scratch
        for witness in witnesses:
            witness(scratch, final)
        scratch.replace(final)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: StrPath, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def checksum(path: StrPath, algorithm: str = "sha256") -> str:
    with Path(path).open("rb") as handle:
        return hashlib.file_digest(handle, algorithm).hexdigest()


def safe_id(name: str) -> str:
    """Keep letters, digits and `._+-`, and put `_` for each run of anything else."""
    text = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFC", name))
    return text.strip("._-")[:MAX_ID_LENGTH].rstrip("._") or "unnamed"
