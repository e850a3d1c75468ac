"""The `thicweed` process: what is set up once around a command."""

import gc
import os
import sys

from thicweed_core.cli import main


def start() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # --threads alone says how many run
    # Importing numba makes many objects and no garbage; collecting among them slows short runs.
    gc.set_threshold(500_000)
    status = main()
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    start()
