"""Time and memory to build the atlas of many simulated data sets, and to open it in Chromium.

python benchmarks/atlas.py [--datasets 3500] [--keep FOLDER]

Each data set has its factor's motif in some variants, a few common motifs, partners, and half the
time a motif that no other has. The peer for opening is atlas.tsv as one plain table.
"""

import argparse
import resource
import shutil
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from thicweed_core.base.motif import Motif
from thicweed_core.clustering.result import Cluster
from thicweed_core.report.atlas import write_atlas
from thicweed_core.report.content import Results, Source
from thicweed_core.report.digest import write_digest
from thicweed_core.report.page import Run, write_report

PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
FACTORS, COMMON, WINDOW = 1000, 20, 50
RNG = np.random.default_rng(1)


def random_core() -> np.ndarray:
    return RNG.dirichlet([0.15] * 4, RNG.integers(8, 21))


def simulate_cluster(role: str, number: int, core: np.ndarray, size: int, **fields) -> Cluster:
    start = (WINDOW - len(core)) // 2
    window = RNG.dirichlet([50] * 4, WINDOW)
    window[start : start + len(core)] = 0.9 * core + 0.1 * RNG.dirichlet([1] * 4, len(core))
    motif, enrichment = Motif(f"{role}_{number}", window, size), RNG.uniform(2, 50)
    place = (start, start + len(core))
    return Cluster(number, motif, *place, "motif", 0.5, enrichment=enrichment, **fields)


def simulate_dataset(folder: Path, cores: list[np.ndarray]) -> Source:
    factor, peaks = RNG.integers(FACTORS), int(RNG.integers(2000, 60_000))
    sites = [(cores[factor], f"SIM{factor}", True, 1)] * RNG.integers(1, 5)
    for other in RNG.choice(COMMON, RNG.integers(2, 7), replace=False):
        sites.append((cores[other], f"SIM{other}", False, len(sites) + 1))
    sites += [(random_core(), "unknown motif", False, len(sites) + 1)] * RNG.integers(2)
    sizes = np.sort(RNG.dirichlet([1] * len(sites)))[::-1] * 0.8 * peaks
    clusters = [
        simulate_cluster("cluster", n, core, int(size) + 1, label=label, own=own, group=group)
        for n, ((core, label, own, group), size) in enumerate(zip(sites, sizes, strict=True), 1)
    ]
    partners = [
        simulate_cluster("partner", n, cores[other], peaks // 10, label=f"SIM{other}", own=False)
        for n, other in enumerate(RNG.choice(COMMON, RNG.integers(3), replace=False), 1)
    ]
    labels = {"name": folder.name, "factor": f"SIM{factor}", "cell": f"cell {RNG.integers(100)}"}
    source = Source(folder=folder, files=[], **labels)
    record = {"sequences": peaks, "control_sequences": peaks, "settings": {"method": "refined"}}
    found = Results(
        source=source, record=record, clusters=clusters, positions={}, partners=partners
    )
    write_digest(folder / "summary.json", found, "Simulated.")
    return source


def build(home: Path, sources: list[Source]) -> str:
    """Runs in a new process, so that its peak memory is its own."""
    start = time.process_time()
    write_atlas(home, [source.folder / "summary.json" for source in sources], simulated=True)
    built = time.process_time()
    write_report(home / "report.html", sources, Run(simulated=True, atlas=True))
    per_mb = 2**20 if sys.platform == "darwin" else 2**10
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / per_mb
    seconds = f"atlas {built - start:.1f} s of CPU, report {time.process_time() - built:.1f} s"
    return f"{seconds}, peak memory {peak:.0f} MB"


def timings(browser: Browser, path: Path, *actions: str) -> list[float]:
    """Seconds until the page is painted, and then from each action until it is again."""
    page, start = browser.new_page(), time.perf_counter()
    page.goto(path.as_uri(), timeout=0)
    times = []
    for action in ("0", *actions):
        page.evaluate(action)
        page.evaluate(PAINTED)
        times.append(time.perf_counter() - start - sum(times))
    page.close()
    return times


def main(count: int, home: Path) -> None:
    cores = [random_core() for _ in range(FACTORS)]
    sources = [simulate_dataset(home / f"simulated_{n}", cores) for n in range(count)]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        print(f"{count:,} simulated data sets: {pool.submit(build, home, sources).result()}")
    lines = (home / "atlas.tsv").read_text().splitlines()
    size = (home / "atlas.html").stat().st_size
    print(f"{len(lines) - 1:,} rows; atlas.html has {size / 1e6:.1f} MB")
    rows = "".join("<tr><td>" + line.replace("\t", "<td>") for line in lines)
    (home / "plain.html").write_text(f"<!doctype html><table>{rows}</table>")
    actions = {
        "search": "filter.value = 'sim1'; filter.dispatchEvent(new Event('input'))",
        "data sets": "location.hash = 'datasets'",
        "sort": "document.querySelector('thead th').click()",
    }
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        trials = [timings(browser, home / "atlas.html", *actions.values()) for _ in range(3)]
        medians = list(map(statistics.median, zip(*trials, strict=True)))
        for name, seconds in zip(["opening", *actions], medians, strict=True):
            print(f"atlas.html, {name}: {seconds:.2f} s of wall time")
        print(f"report.html, opening: {timings(browser, home / 'report.html')[0]:.2f} s")
        (peer,) = timings(browser, home / "plain.html")
        print(f"a plain table, opening: {peer:.2f} s\nratio: {peer / medians[0]:.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=3500, help="how many to simulate")
    parser.add_argument("--keep", type=Path, help="a new folder for the pages, to look at them")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        main(options.datasets, (options.keep or Path(scratch)).resolve())
