"""The sheet of tracks."""

import logging
import re
from dataclasses import dataclass, replace

from thicweed_core.annotation.tracks import KINDS
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.download.addresses import is_url
from thicweed_core.io.files import safe_id
from thicweed_core.io.table import did_you_mean, folded, read_sheet
from thicweed_core.pipeline.project.dataset_sheet import CELL_ALIASES
from thicweed_core.pipeline.project.problems import Problems, at_line
from thicweed_core.pipeline.project.sources import Folders, file_name

log = logging.getLogger(__name__)

_ALIASES = CELL_ALIASES | {"path": "source", "file": "source", "bigwig": "source", "type": "kind"}
_STRANDS = dict.fromkeys(("+", "plus", "forward", "fwd", "pos", "positive", "1", "+1"), "+")
_STRANDS |= dict.fromkeys(("-", "minus", "reverse", "rev", "neg", "negative", "-1"), "-")


@dataclass(frozen=True, kw_only=True)
class TrackEntry:
    """A track with a `cell` is shown only for data sets of that cell type.

    With a `minus_source`, `source` holds the plus strand.
    """

    name: str
    source: str
    kind: str
    cell: str = ""
    minus_source: str = ""

    @property
    def sources(self) -> tuple[str, ...]:
        return (self.source, self.minus_source) if self.minus_source else (self.source,)

    @property
    def id(self) -> str:
        return safe_id(self.name)

    def suits(self, cell: str) -> bool:
        return not self.cell or folded(self.cell) == folded(cell)


def read_tracks(path: StrPath, problems: Problems) -> list[TrackEntry]:
    """Two rows may share a name if they are for different cell types, or for the two strands."""
    tracks: dict[int, TrackEntry] = {}
    unpaired: dict[int, str] = {}  # the strand of each line that has one
    rows = read_sheet(path, ("name", "source"), ("kind", "cell"), _ALIASES, rare=["strand"])
    for line, row in rows:
        with problems.noted(), at_line(path, line):
            track = _track(row, Folders.of_sheet(path))
            strand = "" if track.minus_source else _strand(row["strand"])
            twin = next((key for key, other in tracks.items() if _clash(track, other)), None)
            if twin is None:
                tracks[line] = track
                unpaired |= {line: strand} if strand else {}
            elif {unpaired.pop(twin, ""), strand} == {"+", "-"}:
                pair = (track, tracks[twin]) if strand == "+" else (tracks[twin], track)
                tracks[twin] = _paired(*pair)
            else:
                raise InputError(
                    f"{track.name!r} is named like line {twin}. Choose another name, or put + and "
                    "- under 'strand' if they are the strands of one track."
                )
    for line in unpaired:
        message = "%s, line %d: no row of this name has the other strand, so it is shown alone."
        log.warning(message, path, line)
    return list(tracks.values())


def _track(row: dict[str, str], folders: Folders) -> TrackEntry:
    texts = folders.split(row["source"])
    if not all(map(folders.is_source, texts)) and is_url(row["source"]):
        texts = [row["source"]]  # an address may hold a comma
    if len(texts) > 2:
        raise InputError(f"has {len(texts)} files. Give one, or the plus and the minus strand's.")
    plus, *minus = map(folders.locate, texts)
    if minus and (_strand_in_name(plus), _strand_in_name(minus[0])) == ("-", "+"):
        raise InputError("has the minus strand's file first. Put the plus strand's first.")
    return TrackEntry(
        name=row["name"],
        source=plus,
        minus_source="".join(minus),
        kind=_kind(row),
        cell=row["cell"],
    )


def _kind(row: dict[str, str]) -> str:
    if not row["kind"]:
        return row["name"].casefold() if row["name"].casefold() in KINDS else "auto"
    if row["kind"].casefold() in KINDS:
        return row["kind"].casefold()
    remedy = did_you_mean(row["kind"], KINDS) or f"Use one of {', '.join(KINDS)}."
    raise InputError(f"there is no kind {row['kind']!r}. {remedy}")


def _strand(text: str) -> str:
    return _STRANDS.get(text.lstrip("'").casefold().replace("\N{MINUS SIGN}", "-"), "")


def _strand_in_name(source: str) -> str:
    words = re.findall("[A-Za-z]+", file_name(source))
    return next(filter(None, map(_strand, reversed(words))), "")


def _clash(one: TrackEntry, other: TrackEntry) -> bool:
    meet = one.suits(other.cell) or other.suits(one.cell)
    return meet and one.id.casefold() == other.id.casefold()


def _paired(plus: TrackEntry, minus: TrackEntry) -> TrackEntry:
    if (plus.kind, folded(plus.cell)) != (minus.kind, folded(minus.cell)):
        raise InputError(f"the strands of {plus.name!r} differ in kind or cell. Make them agree.")
    return replace(plus, minus_source=minus.source)
