"""`thicweed panel`: redraw the panel of one result or several, for a journal."""

import argparse
import logging
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from thicweed_core.annotation.digest import digest_of
from thicweed_core.annotation.signal import along_genes
from thicweed_core.annotation.signal_table import Signal, read_signal
from thicweed_core.annotation.tracks import Track
from thicweed_core.base.errors import InputError
from thicweed_core.cli.options import add_quiet
from thicweed_core.model.result import Clustering
from thicweed_core.results.clustering import read_clustering
from thicweed_core.results.guard import Outputs, Writer
from thicweed_core.views.grammar import by_class
from thicweed_core.views.pages.digest import stored_summary, stored_tracks, stored_tss
from thicweed_core.views.plots.panel import Shown, panel_sheet

log = logging.getLogger(__name__)

_FORMATS = (".svg", ".pdf", ".png")
_NARROWEST, _WIDEST = 80, 500  # mm
_MM_PER_INCH, _DPI = 25.4, 600
_TSS = "TSS"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folders", nargs="+", type=Path, metavar="RESULT", help="a data set's folder of results")
    add("--out", type=Path, required=True, metavar="FILE", help="an SVG, PDF or PNG file")
    add(
        "--clusters",
        metavar="N,N",
        help="the clusters to draw, in this order; 0 is the peaks left over, and SET:N is a "
        "cluster of one data set (default: all)",
    )
    add("--by-class", action="store_true", help="draw classes of regions in the clusters' place")
    add(
        "--rename",
        action="append",
        default=[],
        metavar="N=NAME",
        help="call cluster N, or SET:N, by this name; give it once for each",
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
    add("--along-genes", action="store_true", help="orient signal by the nearest gene")
    add("--no-answer", action="store_true", help="leave out the sentences above the panel")
    add_quiet(parser)


def run(arguments: argparse.Namespace) -> None:
    folders, out = arguments.folders, arguments.out
    if out.suffix.lower() not in _FORMATS:
        raise InputError(f"is in no format of a panel. End it in {', '.join(_FORMATS)}.", out)
    if not _NARROWEST <= arguments.width <= _WIDEST:
        raise InputError(f"--width is {arguments.width:g}. Give {_NARROWEST} to {_WIDEST} mm.")
    outputs = Outputs(out.parent, [out.name], Writer("panel", folders), outdated=())
    results, summaries = list(_results(arguments)), list(filter(None, map(stored_summary, folders)))
    title = summaries[0].name if summaries and len(folders) == 1 else ""
    sheet = panel_sheet(
        results,
        width=arguments.width / _MM_PER_INCH,
        title=title if arguments.title is None else arguments.title,
        answer=not arguments.no_answer,
        along_genes=arguments.along_genes,
        note="Simulated data." * any(summary.simulated for summary in summaries),
    )
    with outputs.staged() as staging:
        sheet.save([staging / out.name], _DPI)
    log.info("%s is %g by %.0f mm.", out, arguments.width, sheet.height * _MM_PER_INCH)


def _results(arguments: argparse.Namespace) -> Iterator[Shown]:
    folders = arguments.folders
    names = [s.name if (s := stored_summary(f)) else f.resolve().name for f in folders]
    names = names if len(set(names)) == len(names) else list(map(str, folders))
    stored = dict(zip(names, map(read_clustering, folders), strict=True))
    found = {name: by_class(each) if arguments.by_class else each for name, each in stored.items()}
    chosen = [] if arguments.clusters is None else _clusters(arguments.clusters, found)
    labels = _labels(arguments.rename, found)
    columns = _columns(arguments.tracks, folders)
    for name, folder in dict(zip(names, folders, strict=True)).items():
        numbers = [number for owner, number in chosen if owner == name]
        if chosen and not numbers:
            raise InputError(f"--clusters has none of {name}. Add one, or leave it out.", folder)
        numbers = numbers or [each.number for each in found[name].clusters if arguments.by_class]
        own = {number: label for (owner, number), label in labels.items() if owner == name}
        read = _signals(folder, stored[name], columns, arguments.along_genes)
        signals = [(track, digest_of(signal, found[name])) for track, signal in read]
        tss = stored_tss(folder) if _TSS.casefold() in columns else None
        yield Shown(_renamed(found[name], own), signals, tss, numbers, name * (len(found) > 1))


def _clusters(words: str, found: Mapping[str, Clustering]) -> list[tuple[str, int]]:
    """Each result's name and cluster that the words ask for. A bare number is that of all."""
    known = [(name, n) for name in found for n in sorted(set(found[name].labels.tolist()))]
    chosen = []
    for word in map(str.strip, words.replace("cluster_", "").split(",")):
        if not (own := [(name, n) for name, n in known if word in (str(n), f"{name}:{n}")]):
            choices = ", ".join(f"{name}:" * (len(found) > 1) + str(n) for name, n in known)
            raise InputError(f"there is no cluster {word!r}. Choose from {choices}.")
        chosen += own
    return list(dict.fromkeys(chosen))


def _labels(requests: list[str], found: Mapping[str, Clustering]) -> dict[tuple[str, int], str]:
    labels: dict[tuple[str, int], str] = {}
    for request in requests:
        words, _, label = request.partition("=")
        if not label.strip() or not all(number for _, number in _clusters(words, found)):
            raise InputError(f"--rename is {request!r}. Give a cluster from 1 and a name: 1=CTCF.")
        labels |= dict.fromkeys(_clusters(words, found), label)
    return labels


def _renamed(clustering: Clustering, names: Mapping[int, str]) -> Clustering:
    clusters = [replace(c, label=names.get(c.number, c.label)) for c in clustering.clusters]
    leads = {c.lead: names[c.number] for c in clusters if c.number in names and c.group == c.number}
    motifs = [replace(m, label=leads.get(m.number, m.label)) for m in clustering.motifs]
    return replace(clustering, clusters=clusters, motifs=motifs)


def _columns(words: str | None, folders: list[Path]) -> list[str]:
    """The names of the chosen columns, in lower case."""
    names = [track.name for folder in folders for track in stored_tracks(folder)]
    names += [_TSS] * any(map(stored_tss, folders)) + ["none"]
    known = {name.casefold(): name for name in names}
    if words is None:
        return list(known)
    # A track's own name may hold a comma.
    asked = [words] if words.casefold() in known else [word.strip() for word in words.split(",")]
    for word in asked:
        if word.casefold() not in known:
            choices = ", ".join(known.values())
            raise InputError(f"there is no track {word!r}. Choose from {choices}.")
    return list(dict.fromkeys(map(str.casefold, asked)))


def _signals(
    folder: Path, clustering: Clustering, columns: list[str], turned: bool
) -> Iterator[tuple[Track, Signal]]:
    tracks, tss = {each.name.casefold(): each for each in stored_tracks(folder)}, stored_tss(folder)
    if turned and not tss:
        raise InputError("has no genes to orient by. Run the workflow with `genes`.", folder)
    for track in filter(None, map(tracks.get, columns)):
        signal = read_signal(track.path, clustering.sequences.ids)
        yield track, along_genes(signal, clustering, tss) if turned and tss else signal
