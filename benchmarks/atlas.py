"""Time and memory to build the atlas of many simulated data sets, and to open it in Chromium.

python benchmarks/atlas.py [--datasets 3500] [--peaks 10000] [--keep FOLDER]

Each data set has its factor's motif in some variants, a few common motifs, partners, and half the
time a motif that no other has. All link to one file of peaks, which is their controls too, and
the 500 commonest motifs are measured. Few `--peaks` make the run short, so the scan of one data set
of 10,000 is timed apart. The peer for opening is atlas.tsv as one plain table.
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

from thicweed_core.annotation.families import Family, Member
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import decode
from thicweed_core.io.fasta import write_fasta
from thicweed_core.model.result import Cluster
from thicweed_core.results.folder import write_record
from thicweed_core.views.pages.atlas import write_atlas
from thicweed_core.views.pages.content import Results, Source
from thicweed_core.views.pages.digest import write_digest
from thicweed_core.views.pages.page import Run, write_report
from thicweed_core.views.pages.prevalence import MOST_MEASURED, Gauge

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
    write_digest(folder / "summary.json", found, "Simulated.", simulated=True)
    for name in ("sequences.fa", "run.json"):
        (folder / name).hardlink_to(folder.parent / name)
    return source


def build(home: Path, sources: list[Source]) -> str:
    """Runs in a new process, so that its peak memory is its own."""
    start = time.process_time()
    summaries = [source.folder / "summary.json" for source in sources]
    write_atlas(home, summaries, controls=[home / "sequences.fa"] * len(sources), simulated=True)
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


def write_peaks(home: Path, count: int) -> None:
    texts = list(map(decode, RNG.integers(4, size=(count, 150))))
    write_fasta(home / "sequences.fa", map(str, range(count)), texts)
    write_record(home, {"settings": {"reverse_complements": True}})


def scan_seconds(home: Path, cores: list[np.ndarray]) -> float:
    write_peaks(home, 10_000)
    clusters = [simulate_cluster("cluster", 1, core, 1000) for core in cores[:MOST_MEASURED]]
    gauge, times = Gauge([Family([Member("", 1, each)]) for each in clusters]), []
    for _ in range(5):
        start = time.process_time()
        gauge.measure(home, home / "sequences.fa")
        times.append(time.process_time() - start)
    return statistics.median(times)


def main(count: int, peaks: int, home: Path) -> None:
    cores = [random_core() for _ in range(FACTORS)]
    print(f"one data set of 10,000 peaks, 500 motifs: {scan_seconds(home, cores):.2f} s of CPU")
    write_peaks(home, peaks)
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
        "map": "location.hash = 'map'",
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
    parser.add_argument("--peaks", type=int, default=10_000, help="how many each one has")
    parser.add_argument("--keep", type=Path, help="a new folder for the pages, to look at them")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        main(options.datasets, options.peaks, (options.keep or Path(scratch)).resolve())
