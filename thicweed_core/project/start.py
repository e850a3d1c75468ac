"""The start of a run: claim the output folder, and clear what a killed run left in it."""

import atexit
import sys

from filelock import FileLock, Timeout

from thicweed_core.project.project import Project
from thicweed_core.project.sheets import RESERVED_IDS


def claim_outdir(project: Project) -> None:
    """The workflow's `onstart`. Unlike Snakemake's lock, this one ends with its process."""
    outdir = project.outdir
    try:
        outdir.mkdir(parents=True, exist_ok=True)
        lock = FileLock(outdir / ".lock")
        lock.acquire(timeout=0)
    except Timeout:
        sys.exit(f"thicweed: error: another run is writing to {outdir}. Wait, or change outdir.")
    except OSError as error:
        sys.exit(f"thicweed: error: {outdir}: {error.strerror}. Check the disk, or change outdir.")
    atexit.register(lock.release)
    leftovers = list(outdir.glob(".partial-*"))
    for name in (*project.inputs.datasets, *RESERVED_IDS):
        leftovers += (outdir / name).rglob(".partial-*")
    for path in leftovers:
        if not path.resolve().is_relative_to(project.cache.resolve() / "genomes"):
            path.unlink(missing_ok=True)
