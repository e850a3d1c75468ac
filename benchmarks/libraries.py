"""Where the core does without the usual library: the CPU time of both.

Run `python benchmarks/libraries.py`. The tables are those of a simulated set of 25,000 peaks.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import pyBigWig

from thicweed_core.annotation.signal_table import Signal, write_signal
from thicweed_core.io.tracks.reader import open_track
from thicweed_core.io.tsv import read_tsv, write_tsv

PEAKS, BINS = 25_000, 100


def seconds(work: Callable[[], object]) -> float:
    """The least of three."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare(name: str, ours: Callable[[], object], theirs: Callable[[], object]) -> None:
    own, other = seconds(ours), seconds(theirs)
    print(f"{name:24}{own:6.3f} s, library {other:6.3f} s: {other / own:.1f} times as long")


def compare_tracks(path: Path, rng: np.random.Generator) -> None:
    """A tenth of the peaks, on a tenth of the DNA."""
    length, bases = 6_000_000, np.empty(2000)
    steps, starts = np.arange(0, length, 20), rng.integers(length - 2000, size=PEAKS // 10).tolist()
    with pyBigWig.open(str(path), "w") as out:
        out.addHeader([("chr1", length)], maxZooms=1)
        out.addEntries("chr1", 0, values=rng.gamma(2, 1, len(steps)), span=20, step=20)
    starts.sort()
    with open_track(path) as ours, pyBigWig.open(str(path)) as theirs:
        compare(
            "Reading 2,500 windows",
            lambda: [ours.read("chr1", start, bases, 0) for start in starts],
            lambda: [theirs.values("chr1", start, start + 2000, numpy=True) for start in starts],
        )


def main(folder: Path) -> None:
    rng, ids = np.random.default_rng(1), [f"chr1:{at}-{at + 150}" for at in range(PEAKS)]
    labels, values = rng.integers(9, size=PEAKS), rng.gamma(2, 1, (PEAKS, BINS)).astype(np.float32)
    columns = {"id": ids, "cluster": labels, "score": rng.random(PEAKS), "q": rng.random(PEAKS)}
    table, packed, as_text = folder / "a.tsv", folder / "a.tsv.gz", {"sep": "\t", "index": False}
    for module in ("pandas", "scipy.special", "scipy.optimize", "scipy.stats", "pydantic.main"):
        timer = f"import numpy, time; t = time.process_time(); import {module}; "
        timer += f"print(f'Importing {module}: {{time.process_time() - t:.2f}} s')"
        subprocess.run([sys.executable, "-c", timer], check=True)
    compare(
        "Writing a table",
        lambda: write_tsv(table, columns),
        lambda: pd.DataFrame(columns).to_csv(table, float_format="%.6g", **as_text),
    )
    compare("Reading it", lambda: read_tsv(table), lambda: pd.read_table(table, dtype=str))
    compare_tracks(folder / "a.bw", rng)
    quick = {"method": "gzip", "compresslevel": 1}
    compare(
        "Writing a signal table",
        lambda: write_signal(packed, Signal(np.arange(BINS + 1), values), ids, labels),
        lambda: pd.DataFrame(values).to_csv(
            packed, float_format="%.4g", compression=quick, **as_text
        ),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
