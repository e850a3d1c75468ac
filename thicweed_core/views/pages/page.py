"""Write the page: for one result folder, or for a whole run of the workflow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from thicweed_core.annotation.summary import in_order
from thicweed_core.base.errors import StrPath
from thicweed_core.finders.dependency import DependencyMap, describe_groups
from thicweed_core.io.tsv import read_dicts
from thicweed_core.model.result import Clustering
from thicweed_core.results.folder import read_record
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.pages.content import Results, Source, read_finder, read_results
from thicweed_core.views.pages.digest import read_digest, write_digest
from thicweed_core.views.pages.display import Files
from thicweed_core.views.pages.files import (
    ATLAS_PAGE,
    CLUSTERING_FILES,
    DATASET_PAGE,
    DATASET_SUMMARY,
    MOST_INLINED,
    SHOWN_PICTURES,
)
from thicweed_core.views.pages.methods import methods
from thicweed_core.views.pages.render import render


class Figure(NamedTuple):
    title: str
    caption: str
    picture: Path
    files: list[Path]


@dataclass(frozen=True, kw_only=True)
class Run:
    """What the workflow knows beyond the data sets' own folders."""

    flanks: FlankSettings | None = None
    references: Mapping[str, str] = field(default_factory=dict)  # see `methods`
    simulated: bool = False
    failed: Sequence[Mapping[str, str]] = ()  # name and cause
    figures: Sequence[Figure] = ()
    downloads: Path | None = None
    atlas: bool = False  # whether there is one beside the report
    variants: bool = False  # and a page of variants
    unmapped: Sequence[str] = ()  # the names of the data sets that the atlas leaves out
    report: bool = False  # whether the run makes a report of all its data sets


def write_clustering_report(folder: Path) -> None:
    """Write report.html into a folder of `write_clustering`, headed by the name of its input."""
    files = [file for file in (*CLUSTERING_FILES, "peaks.tsv") if (folder / file).exists()]
    source = Source(folder=folder, files=files, name=_input_name(folder))
    write_report(folder / DATASET_PAGE, [source])


def write_finding_report(folder: Path) -> None:
    """Write report.html into a folder of `write_finding`."""
    record, title = read_record(folder), _input_name(folder)
    context = {"record": record, "finder": read_finder(folder, record["method"]), "folder": folder}
    render(folder / DATASET_PAGE, "finding.html", Files(folder, ()), title=title, **context)


def write_dataset_page(source: Source, run: Run) -> None:
    """Write a data set's own page, and the summary that the atlas is made from."""
    results, path = read_results(source), source.folder / DATASET_PAGE
    context = _context([results], run)
    report = f"../{DATASET_PAGE}#{urlencode({'dataset': source.name})}" * run.report
    context |= {"single": True, "atlas": f"../{ATLAS_PAGE}", "report": report}
    # Its pictures lie beside it, and a copy in each of thousands of pages would waste the disk.
    render(path, "page.html", Files(source.folder, None), **context)
    write_digest(
        source.folder / DATASET_SUMMARY, results, context["methods"], simulated=run.simulated
    )


def write_report(path: StrPath, sources: Sequence[Source], run: Run | None = None) -> None:
    """Without `run`, the page is that of one data set.

    More than `MOST_INLINED` data sets are only linked, and must have had `write_dataset_page`.
    """
    path, single, run = Path(path), run is None, run or Run()
    pictures = [figure.picture for figure in run.figures]
    if len(sources) > MOST_INLINED:
        digests = [read_digest(source.folder / DATASET_SUMMARY) for source in sources]
        largest, template = max(digests, key=lambda each: each.answer.peaks), "index.html"
        context = {"datasets": digests, "run": run, "largest": largest, "methods": largest.methods}
    else:
        pictures += [s.folder / file for s in sources for file in SHOWN_PICTURES if file in s.files]
        template, context = "page.html", _context(list(map(read_results, sources)), run)
    render(
        path,
        template,
        Files(path.parent, pictures),
        single=single,
        atlas=ATLAS_PAGE if run.atlas else "",
        report="",
        downloads=read_dicts(run.downloads) if run.downloads else [],
        **context,
    )


def _context(datasets: Sequence[Results], run: Run) -> dict[str, Any]:
    words = methods(datasets, flanks=run.flanks, references=run.references, simulated=run.simulated)
    return {"datasets": datasets, "run": run, "methods": words}


def _input_name(folder: Path) -> str:
    inputs = read_record(folder)["inputs"]
    return Path(inputs[0]["path"]).name if inputs else folder.resolve().name


def figures_in(
    folder: Path, files: Sequence[str], captions: Mapping[str, Sequence[str]]
) -> list[Figure]:
    """Each NAME.png, with the other files that are named NAME, and its title and caption."""
    figures = []
    for name in (file.removesuffix(".png") for file in files if file.endswith(".png")):
        title, caption = captions.get(name, (name, ""))
        own = [folder / file for file in files if file.startswith(f"{name}.")]
        figures.append(Figure(title, caption, folder / f"{name}.png", own))
    return figures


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
