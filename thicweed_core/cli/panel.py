"""`thicweed panel`: redraw a data set's panel for a journal."""

import argparse
import logging
from dataclasses import replace
from pathlib import Path

from thicweed_core.annotation.tracks import Track
from thicweed_core.base.errors import InputError
from thicweed_core.model.result import Clustering
from thicweed_core.results.clustering import read_clustering
from thicweed_core.results.guard import Outputs, Writer
from thicweed_core.views.grammar import by_class
from thicweed_core.views.pages.stored import stored_summary, stored_tracks, stored_tss

log = logging.getLogger(__name__)

_FORMATS = (".svg", ".pdf", ".png")
_NARROWEST, _WIDEST = 80, 500  # mm
_MM_PER_INCH, _DPI = 25.4, 600
_TSS = "TSS"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="RESULT", help="folder of one data set's results")
    add("--out", type=Path, required=True, metavar="FILE", help="an SVG, PDF or PNG file")
    add(
        "--clusters",
        metavar="N,N",
        help="the clusters to draw, in this order; 0 is the peaks left over (default: all)",
    )
    add("--by-class", action="store_true", help="draw classes of regions in the clusters' place")
    add(
        "--rename",
        action="append",
        default=[],
        metavar="N=NAME",
        help="call cluster N by this name; give it once for each",
    )
    add(
        "--tracks",
        metavar="NAME,NAME",
        help=f"the tracks to draw, in this order, and {_TSS} for the distance to genes, which "
        "comes last; or none (default: all)",
    )
    add(
        "--width",
        type=float,
        default=183,
        metavar="MM",
        help="the printed width: 89 for one column of a journal (default: 183, for two)",
    )
    add("--title", metavar="TEXT", help="words above the panel (default: the data set's name)")
    add("--quiet", action="store_true", help="print only warnings and errors")


def run(arguments: argparse.Namespace) -> None:
    folder, out = arguments.folder, arguments.out
    if out.suffix.lower() not in _FORMATS:
        raise InputError(f"is in no format of a panel. End it in {', '.join(_FORMATS)}.", out)
    if not _NARROWEST <= arguments.width <= _WIDEST:
        raise InputError(f"--width is {arguments.width:g}. Give {_NARROWEST} to {_WIDEST} mm.")
    outputs = Outputs(out.parent, [out.name], Writer("panel", [folder]), outdated=())
    outputs.check()
    clustering = read_clustering(folder)
    clustering = _renamed(
        by_class(clustering) if arguments.by_class else clustering, arguments.rename
    )
    numbers = None if arguments.clusters is None else _numbers(arguments.clusters, clustering)
    numbers = numbers or [each.number for each in clustering.clusters if arguments.by_class]
    tracks, tss = _columns(arguments.tracks, folder)
    summary = stored_summary(folder)
    name = summary.name if summary else ""
    from thicweed_core.views.plots.panel import print_sheet  # matplotlib is slow to import

    sheet = print_sheet(
        clustering,
        numbers,
        arguments.width / _MM_PER_INCH,
        title=name if arguments.title is None else arguments.title,
        signals=[(track, track.path) for track in tracks],
        tss=tss,
        note="Simulated data." * bool(summary and summary.simulated),
    )
    with outputs.staged() as staging:
        sheet.save([staging / out.name], _DPI)
    log.info("%s is %g by %.0f mm.", out, arguments.width, sheet.height * _MM_PER_INCH)


def _numbers(words: str, clustering: Clustering) -> list[int]:
    known = {str(number): number for number in sorted(set(clustering.labels.tolist()))}
    chosen = [word.strip().removeprefix("cluster_") for word in words.split(",")]
    for word in chosen:
        if word not in known:
            raise InputError(f"there is no cluster {word!r}. Choose from {', '.join(known)}.")
    return [known[word] for word in dict.fromkeys(chosen)]


def _renamed(clustering: Clustering, requests: list[str]) -> Clustering:
    names: dict[int, str] = {}
    for request in requests:
        words, _, name = request.partition("=")
        numbers = _numbers(words, clustering) if name.strip() else [0]
        if 0 in numbers:
            raise InputError(f"--rename is {request!r}. Give a cluster from 1 and a name: 1=CTCF.")
        names |= dict.fromkeys(numbers, name)
    clusters = [replace(c, label=names.get(c.number, c.label)) for c in clustering.clusters]
    leads = {c.lead: names[c.number] for c in clusters if c.number in names and c.group == c.number}
    motifs = [replace(m, label=leads.get(m.number, m.label)) for m in clustering.motifs]
    return replace(clustering, clusters=clusters, motifs=motifs)


def _columns(words: str | None, folder: Path) -> tuple[list[Track], Path | None]:
    """The chosen tracks, and the table of distances to genes if that is chosen."""
    tracks, tss = stored_tracks(folder), stored_tss(folder)
    if words is None:
        return tracks, tss
    known = {track.name.casefold(): track for track in tracks}
    # A track's own name may hold a comma.
    asked = [words] if words.casefold() in known else [word.strip() for word in words.split(",")]
    keys, choices = [word.casefold() for word in asked], [t.name for t in tracks]
    choices += [_TSS] * bool(tss) + ["none"]
    for word in asked:
        if word.casefold() not in map(str.casefold, choices):
            raise InputError(f"has no track {word!r}. Choose from {', '.join(choices)}.", folder)
    chosen = [known[key] for key in dict.fromkeys(keys) if key in known]
    return chosen, tss if _TSS.casefold() in keys else None
