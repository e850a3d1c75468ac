"""Time and memory to build the atlas of many simulated data sets, and to open it in Chromium.

python benchmarks/atlas.py [--datasets 3500] [--peaks 10000] [--keep FOLDER]

Each data set has its factor's motif and a few common ones, and half the
time a motif that no other has. All link to one file of peaks, and one of controls, and
the commonest motifs are measured in it. The peer for opening is atlas.tsv as one plain table.
"""

import argparse
import resource
import shutil
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import numpy as np
from playwright.sync_api import Browser, sync_playwright

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import decode
from thicweed_core.io.fasta import write_fasta
from thicweed_core.model.result import Cluster, motif_id
from thicweed_core.model.share import Share
from thicweed_core.results.clustering import stored_answer
from thicweed_core.results.folder import write_record
from thicweed_core.views.pages.atlas import write_atlas
from thicweed_core.views.pages.content import Run, Source
from thicweed_core.views.pages.digest import write_digest
from thicweed_core.views.pages.page import write_report

PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
FACTORS, COMMON = 1000, 20
RNG = np.random.default_rng(1)


def random_core() -> np.ndarray:
    return RNG.dirichlet([0.15] * 4, RNG.integers(8, 21))


def simulate_motif(number: int, core: np.ndarray, label: str, peaks: int) -> Cluster:
    share, core = RNG.uniform(0.1, 0.8), 0.9 * core + 0.1 * RNG.dirichlet([1] * 4, len(core))
    motif = Motif(motif_id(number), core, round(share * peaks))
    facts = {"label": label, "own": number == 1, "share": Share(share, share - 0.01, share + 0.01)}
    return Cluster(number, motif, 0, len(core), "motif", 0.5, enrichment=9.0, **facts)


def simulate_dataset(folder: Path, cores: list[np.ndarray]) -> Source:
    factor, peaks = RNG.integers(FACTORS), int(RNG.integers(2000, 60_000))
    chosen = [factor, *RNG.choice(COMMON, RNG.integers(2, 9), replace=False)]
    sites = [(cores[each], f"SIM{each}") for each in chosen]
    sites += [(random_core(), "unknown motif")] * RNG.integers(2)
    motifs = [simulate_motif(number, *site, peaks) for number, site in enumerate(sites, 1)]
    labels = {"name": folder.name, "factor": f"SIM{factor}", "cell": f"cell {RNG.integers(100)}"}
    source = Source(folder=folder, files=[], **labels)
    record = {"sequences": peaks, "control_sequences": peaks, "settings": {"method": "refined"}}
    found = SimpleNamespace(source=source, record=record, size=peaks, clusters=[], specific=[])
    found.answer, found.is_assessed = stored_answer(record, motifs, []), False
    write_digest(folder / "summary.json", found, "Simulated.", simulated=True)
    for name in ("sequences.fa", "run.json"):
        (folder / name).hardlink_to(folder.parent / name)
    return source


def build(home: Path, sources: list[Source]) -> str:
    """Runs in a new process, so that its peak memory is its own."""
    start = time.process_time()
    summaries = [source.folder / "summary.json" for source in sources]
    write_atlas(home, summaries, controls=[home / "controls.fa"] * len(sources), simulated=True)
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
    texts = iter(map(decode, RNG.integers(4, size=(2 * count, 150))))
    for name in ("sequences.fa", "controls.fa"):
        write_fasta(home / name, map(str, range(count)), list(islice(texts, count)))
    write_record(home, {"settings": {"window": 50}, "sequences": count, "control_sequences": count})


def main(count: int, peaks: int, home: Path) -> None:
    cores = [random_core() for _ in range(FACTORS)]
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
