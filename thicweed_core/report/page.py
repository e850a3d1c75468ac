"""Write the page: for one clustering, or for a whole run of the workflow."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from thicweed_core.base.errors import StrPath
from thicweed_core.genome.cutting import STATUSES
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.io.files import write_text
from thicweed_core.motifs.match import MAX_Q
from thicweed_core.report import display
from thicweed_core.report.content import Source, read_results, read_rows
from thicweed_core.report.files import CLUSTERING_FILES, MEANINGS, SHOWN_PICTURES, TEMPLATES
from thicweed_core.report.methods import methods
from thicweed_core.stores.folder import read_record
from thicweed_core.version import __version__

_FILTERS = (
    display.histogram_path,
    display.layers,
    display.letter_heights,
    display.number,
    display.percent,
    display.q_value,
    display.rounded,
    display.sort_key,
    display.text,
)


class Figure(NamedTuple):
    title: str
    caption: str
    picture: Path
    files: list[Path]


@dataclass(frozen=True, kw_only=True)
class Run:
    """What the workflow knows beyond the data sets' own folders."""

    flanks: FlankSettings | None = None
    references: Mapping[str, str] = field(default_factory=dict)  # genome, genes and blacklist
    simulated: bool = False
    failed: Sequence[Mapping[str, str]] = ()  # name and cause
    figures: Sequence[Figure] = ()
    downloads: Path | None = None


def write_clustering_report(folder: Path) -> None:
    """Write report.html into a folder of `write_clustering`, headed by the name of its input."""
    inputs = read_record(folder)["inputs"]
    name = Path(inputs[0]["path"]).name if inputs else folder.resolve().name
    files = [file for file in CLUSTERING_FILES if (folder / file).exists()]
    write_report(folder / "report.html", [Source(folder=folder, files=files, name=name)])


def write_report(path: StrPath, sources: Sequence[Source], run: Run | None = None) -> None:
    """Without `run`, the page is that of one data set."""
    datasets, single, run = list(map(read_results, sources)), run is None, run or Run()
    pictures = [s.folder / file for s in sources for file in SHOWN_PICTURES if file in s.files]
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
    )
    environment.filters |= {function.__name__: function for function in _FILTERS}
    environment.globals |= {
        "files": display.Files(Path(path).parent, pictures + [f.picture for f in run.figures]),
        "MAX_Q": MAX_Q,
        "MEANINGS": MEANINGS,
        "STATUSES": STATUSES,
    }
    page = environment.get_template("page.html").render(
        datasets=datasets,
        single=single,
        run=run,
        downloads=read_rows(run.downloads) if run.downloads else [],
        methods=methods(
            datasets, flanks=run.flanks, references=run.references, simulated=run.simulated
        ),
        version=__version__,
    )
    write_text(path, re.sub(r"\n\s+", "\n", page).lstrip())


def files_by_folder(paths: Iterable[StrPath], outdir: Path) -> dict[str, list[str]]:
    """For each folder of `outdir`, the paths that lie in it, from there."""
    folders: dict[str, list[str]] = {}
    for path in map(Path, dict.fromkeys(paths)):
        if path.is_relative_to(outdir):
            folder, _, rest = path.relative_to(outdir).as_posix().partition("/")
            folders.setdefault(folder, []).append(rest)
    return folders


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
