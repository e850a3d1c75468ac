"""Where the core has code of its own in place of a library's: the CPU time of both.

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
from matplotlib.figure import Figure
from PIL import Image

from thicweed_core.annotation.signal_table import Signal, write_signal
from thicweed_core.io.tsv import read_tsv, write_tsv
from thicweed_core.views.plots.png import write_png
from thicweed_core.views.plots.style import pixels_of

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


def main(folder: Path) -> None:
    rng, ids = np.random.default_rng(1), [f"chr1:{at}-{at + 150}" for at in range(PEAKS)]
    labels, values = rng.integers(9, size=PEAKS), rng.gamma(2, 1, (PEAKS, BINS)).astype(np.float32)
    columns = {"id": ids, "cluster": labels, "score": rng.random(PEAKS), "q": rng.random(PEAKS)}
    table, packed, as_text = folder / "a.tsv", folder / "a.tsv.gz", {"sep": "\t", "index": False}
    timer = "import numpy, time; t = time.process_time(); import pandas; "
    timer += "print(f'Importing pandas: {time.process_time() - t:.2f} s')"
    subprocess.run([sys.executable, "-c", timer], check=True)
    compare(
        "Writing a table",
        lambda: write_tsv(table, columns),
        lambda: pd.DataFrame(columns).to_csv(table, float_format="%.6g", **as_text),
    )
    compare("Reading it", lambda: read_tsv(table), lambda: pd.read_table(table, dtype=str))
    figure = Figure((7, 9))
    figure.add_subplot().imshow(values[:500], aspect="auto")
    pixels, picture = pixels_of(figure), folder / "a.png"
    compare(
        "Writing a PNG",
        lambda: write_png(picture, pixels, 200),
        lambda: Image.fromarray(pixels).convert("RGB").save(picture, compress_level=1),
    )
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
