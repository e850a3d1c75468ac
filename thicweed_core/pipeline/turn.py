"""One run at a time writes to an output folder."""

import atexit
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import InputError
from thicweed_core.io.files import write_text
from thicweed_core.results.guard import FOREIGN, refuse
from thicweed_core.results.record import RECORD


@dataclass(frozen=True)
class Turn:
    """A job may outlive its run and the lock, but can tell by `token` that its turn is over."""

    outdir: Path
    token: str

    @classmethod
    def take(cls, outdir: Path) -> "Turn":
        """Unlike Snakemake's lock, this one ends with its process."""
        from filelock import FileLock, Timeout  # which jobs do without

        outdir.mkdir(parents=True, exist_ok=True)
        path = outdir / ".lock"
        refuse({path: FOREIGN * (path.is_file() and path.stat().st_size > 0)})
        lock = FileLock(path)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            message = f"another run is writing to {outdir}. Wait, or change outdir."
            raise InputError(message) from None
        atexit.register(lock.release)
        (turn := cls(outdir, os.urandom(8).hex())).note([])
        return turn

    @property
    def path(self) -> Path:
        return self.outdir / RECORD / ".turn"

    def note(self, failed: Sequence[dict[str, str]]) -> None:
        """`failed` has the id, name and cause of each data set that the run goes on without."""
        write_text(self.path, json.dumps({"token": self.token, "failed": failed}))

    def noted(self) -> dict[str, Any]:
        return json.loads(self.path.read_bytes())

    def is_current(self) -> bool:
        return self.noted()["token"] == self.token
