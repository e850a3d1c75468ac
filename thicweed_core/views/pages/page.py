"""Write the page: for one result folder, or for a whole run of the workflow."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import urlencode

from thicweed_core.annotation.summary import in_order
from thicweed_core.base.errors import StrPath
from thicweed_core.finders.dependency import DependencyMap, describe_groups
from thicweed_core.io.tsv import read_dicts
from thicweed_core.model.result import Clustering
from thicweed_core.results.folder import REPORT, read_record
from thicweed_core.views.pages.content import Results, Run, Source, read_finder
from thicweed_core.views.pages.digest import read_digest, write_digest
from thicweed_core.views.pages.display import Files
from thicweed_core.views.pages.files import (
    ATLAS_PAGE,
    CLUSTERING_FILES,
    DATASET_SUMMARY,
    MOST_INLINED,
    SHOWN_PICTURES,
)
from thicweed_core.views.pages.methods import methods
from thicweed_core.views.pages.render import render


def write_clustering_report(folder: Path) -> None:
    """Write report.html into a folder of `write_clustering`, headed by the name of its input."""
    files = [file for file in (*CLUSTERING_FILES, "peaks.tsv") if (folder / file).exists()]
    source = Source(folder=folder, files=files, name=_input_name(folder))
    write_report(folder / REPORT, [source])


def write_finding_report(folder: Path) -> None:
    """Write report.html into a folder of `write_finding`."""
    record, title = read_record(folder), _input_name(folder)
    context = {"record": record, "finder": read_finder(folder, record["method"]), "folder": folder}
    render(folder / REPORT, "finding.html", Files(folder, ()), title=title, **context)


def write_dataset_page(source: Source, run: Run) -> None:
    """Write a data set's own page, and the summary that the atlas is made from."""
    results, folder = Results(source), source.folder
    words = methods([results], run)
    report = f"../{REPORT}#{urlencode({'dataset': source.name})}" * run.report
    context = {"datasets": [results], "methods": words, "atlas": f"../{ATLAS_PAGE}"}
    # Its pictures lie beside it, and a copy in each of thousands of pages would waste the disk.
    files = Files(folder, None)
    render(folder / REPORT, "page.html", files, run=run, single=True, report=report, **context)
    write_digest(folder / DATASET_SUMMARY, results, words, simulated=run.simulated)


def write_report(path: StrPath, sources: Sequence[Source], run: Run | None = None) -> None:
    """Without `run`, the page is that of one data set.

    More than `MOST_INLINED` data sets are only linked, and must have had `write_dataset_page`.
    """
    path, single, run = Path(path), run is None, run or Run()
    pictures = [figure for figure in run.figures if figure.suffix == ".png"]
    if len(sources) > MOST_INLINED:
        digests = [read_digest(source.folder / DATASET_SUMMARY) for source in sources]
        largest, template = max(digests, key=lambda each: each.answer.peaks), "index.html"
        context = {"datasets": digests, "largest": largest, "methods": largest.methods}
    else:
        pictures += [s.folder / file for s in sources for file in SHOWN_PICTURES if file in s.files]
        datasets, template = list(map(Results, sources)), "page.html"
        context = {"datasets": datasets, "methods": methods(datasets, run)}
    context |= {"atlas": ATLAS_PAGE if run.atlas else "", "report": ""}
    context["downloads"] = read_dicts(run.downloads) if run.downloads else []
    render(path, template, Files(path.parent, pictures), run=run, single=single, **context)


def _input_name(folder: Path) -> str:
    inputs = read_record(folder)["inputs"]
    return Path(inputs[0]["path"]).name if inputs else folder.resolve().name


def write_dependency_report(
    path: Path, clustering: Clustering, maps: Mapping[str, DependencyMap], table: Path
) -> None:
    """The picture is shown if it lies beside `table`, under the same name."""
    pictures = [picture for picture in [table.with_suffix(".png")] if picture.is_file()]
    rows = [
        (cluster, describe_groups(maps[cluster.motif.id].groups))
        for cluster in in_order(clustering.clusters)
        if cluster.motif.id in maps
    ]
    files = Files(path.parent, pictures)
    render(path, "dependencies.html", files, rows=rows, pictures=pictures, table=table)
