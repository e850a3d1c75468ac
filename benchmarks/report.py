"""How long the report of many data sets takes to write, and to open in headless Chromium.

python benchmarks/report.py RESULTS/DATASET

The one folder of a finished run stands in for every data set.
"""

import argparse
import shutil
import statistics
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

from thicweed_core.views.pages.content import Run, Source
from thicweed_core.views.pages.page import write_report

PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def opening_times(browser: Browser, path: Path) -> tuple[float, float]:
    """Seconds until the page is painted, and from a click until the last data set is."""
    page = browser.new_page()
    start = time.perf_counter()
    page.goto(path.as_uri())
    page.evaluate(PAINTED)
    opened = time.perf_counter()
    page.evaluate("document.querySelector('#overview tr:last-child > th > a').click()")
    page.wait_for_function("document.querySelector('.dataset:last-child .logo svg')")
    page.evaluate(PAINTED)
    shown = time.perf_counter()
    page.close()
    return opened - start, shown - opened


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder.resolve()
    files = [path.relative_to(folder).as_posix() for path in folder.rglob("*")]
    with TemporaryDirectory() as home, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for count in (1, 100):
            path, start = Path(home, f"{count}.html"), time.process_time()
            sources = [Source(folder=folder, files=files, name=f"set {i}") for i in range(count)]
            write_report(path, sources, Run())
            written = time.process_time() - start
            trials = [opening_times(browser, path) for _ in range(5)]
            opened, shown = map(statistics.median, zip(*trials, strict=True))
            print(
                f"{count} data sets: {path.stat().st_size / 1e6:.1f} MB, written in "
                f"{written:.1f} s, opens in {opened:.2f} s, one more shows in {shown:.2f} s"
            )


if __name__ == "__main__":
    main()
