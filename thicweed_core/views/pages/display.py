"""How the templates show numbers, motifs, histograms and pictures, and find things."""

import base64
import math
import os
import re
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import quote

import numpy as np
from markupsafe import Markup

from thicweed_core.annotation.effects import Effect
from thicweed_core.annotation.summary import marked_name
from thicweed_core.base.motif import Motif
from thicweed_core.base.statistics import SMALLEST_P
from thicweed_core.io.tsv import MISSING
from thicweed_core.model.grammar import Grammar, Spacing
from thicweed_core.model.result import Cluster
from thicweed_core.motifs.match import MAX_Q, Match
from thicweed_core.motifs.synonyms import NICKNAMES
from thicweed_core.views.pages.content import Positions

ASSEMBLY_GAP = "[fill in the assembly]"
MAX_EMBEDDED_BYTES = 10_000_000  # a heavier page is slow to open, so it links its pictures

_NOTHING = "\N{EN DASH}"
_PIXEL = 0.56  # of a picture, in the page's pixels: its type is then as large as the page's
_WIDEST_FLANK = 25
_SHOWN_MATCHES = 3
_LONG_NAME = 20  # letters; more would fill a phone's screen
_MOST_SPACINGS = 6

# Everyday names of sites and complexes, each with how its proteins' names start, or with its DNA.
_SITES = {
    "ap1": ["fos", "jun", "batf"],
    "ap2": ["tfap2"],
    "cargbox": ["srf"],
    "ccaatbox": ["nfy"],
    "ebox": ["canntg"],
    "forkhead": ["fox", "fkh"],
    "gcbox": ["sp1", "sp2", "klf"],
    "isre": ["irf"],
    "nfkb": ["rel"],
    "tatabox": ["tbp"],
}
EVERYDAY = {name.lower(): [protein.lower()] for name, protein in NICKNAMES.items()} | _SITES


class Files:
    """Addresses from a page in `home`. It embeds the `pictures` if together they are small.

    With None, it links every picture.
    """

    def __init__(self, home: Path, pictures: Iterable[Path] | None) -> None:
        self.home = home
        weight = sum(path.stat().st_size for path in pictures or ())
        self.embedded = pictures is not None and weight <= MAX_EMBEDDED_BYTES

    def link(self, path: Path) -> str:
        return quote(os.fsencode(os.path.relpath(path, self.home)))

    def picture(self, path: Path) -> tuple[str, int, int]:
        """Its address, width and height."""
        with path.open("rb") as handle:
            data = handle.read(None if self.embedded else 24)
        width, height = (round(_PIXEL * pixels) for pixels in struct.unpack(">II", data[16:24]))
        if not self.embedded:
            return self.link(path), width, height
        return "data:image/png;base64," + base64.b64encode(data).decode(), width, height


def layers(cluster: Cluster) -> tuple[int, list[tuple[int, Motif, Match | None]]]:
    """A cluster's window above its best matches: the columns in all, and where each logo starts."""
    first = max(cluster.core_start - _WIDEST_FLANK, 0)
    window = cluster.motif.trimmed(first, cluster.core_end + _WIDEST_FLANK)
    known = [(cluster.core_start + m.offset, m.oriented, m) for m in cluster.matches]
    stack = [(first, window, None), *known[:_SHOWN_MATCHES]]
    left, right = min(at for at, _, _ in stack), max(at + logo.width for at, logo, _ in stack)
    return right - left, [(at - left, logo, match) for at, logo, match in stack]


def letter_heights(motif: Motif) -> str:
    """Two hexadecimal digits for each base of each column, in hundredths of a bit."""
    heights = 100 * motif.probabilities * np.maximum(motif.information, 0)[:, None]
    return np.rint(heights).astype(np.uint8).tobytes().hex()


def histogram_path(positions: Positions) -> str:
    """An SVG outline, a unit wide for each bin, that rises from y = 20 to 0."""
    tops = np.rint(20 - 20 * positions.counts / positions.counts.max()).astype(int)
    return "M0 20" + "".join(f"V{top}h1" for top in tops.tolist()) + "V20z"


def as_float(value: float | str) -> float:
    """A number, or the cell of a table; NaN if that holds none."""
    try:
        return float(value)
    except ValueError:
        return math.nan


def text(cell: str) -> str:
    return "" if cell == MISSING else cell


def unbroken(name: str) -> Markup:
    """A name that may break at a space or after a slash, and if long after an underscore."""
    parts = re.split(r"( |(?<=[/_]))" if len(name) > _LONG_NAME else r"( |(?<=/))", name)
    words = [Markup('<span class="word">%s</span>') % p if "-" in p else p for p in parts]
    return Markup().join(word or Markup("<wbr>") for word in words) if name else Markup()


def with_gaps(paragraph: str) -> Markup:
    """Highlight what the reader must fill in."""
    return Markup("<mark>{}</mark>").format(ASSEMBLY_GAP).join(paragraph.split(ASSEMBLY_GAP))


def medians(effect: Effect) -> str:
    """The two medians. Most peaks may tie, as at 0, while the others still differ."""
    ours, theirs = rounded(effect.median), rounded(effect.other_median)
    if ours != theirs:
        return f"{ours} against {theirs}"
    if effect.q_value > MAX_Q:
        return f"both medians {ours}"
    return f"more often {'higher' if effect.effect > 0 else 'lower'}; both medians {ours}"


def sort_key(value: float | str) -> str:
    """Empty where there is no number, which sorts last in both directions."""
    return "" if math.isnan(value := as_float(value)) else f"{value:.9g}"


def number(value: float | str, form: str = ",.0f") -> str:
    if math.isnan(value := as_float(value)):
        return _NOTHING
    return format(value, form).replace("-", "\N{MINUS SIGN}")


def rounded(value: float | str) -> str:
    """Three significant digits, and every digit of a whole part."""
    return number(value, ",.0f" if abs(as_float(value)) >= 100 else ".3g")


def percent(value: float | str) -> str:
    return "<0.1%" if 0 < as_float(value) < 0.001 else number(value, ".1%")


def q_value(value: float) -> str:
    if value < 1e10 * SMALLEST_P:
        return "q < 1e\N{MINUS SIGN}290"
    return "q = " + number(value, ".2g" if value >= 0.001 else ".0e").replace("\u22120", "\u2212")


def findable(names: Iterable[str], motifs: Iterable[Cluster]) -> dict[str, list[str]]:
    """The argument of `findable` in search.js, for something of these names with these motifs."""
    motifs = list(motifs)
    return {
        "names": list(names),
        "labels": list(map(marked_name, motifs)),
        "words": [motif.core.consensus for motif in motifs],
    }


def drawn_spacings(grammar: Grammar) -> Iterator[tuple[list[Spacing], int, str, str]]:
    """For each pair: its spacings, its tallest bar, and the outlines of the bars and of chance.

    The units are a base and a hundredth of the tallest bar. The first motif lies from x = -4 to 4,
    with upstream to the left. The same strand rises from y = 0, and the opposite one falls.
    """
    for pair in list(dict.fromkeys(each[:2] for each in grammar.spacings))[:_MOST_SPACINGS]:
        gaps = [each for each in grammar.gaps if each[:2] == pair]
        tallest = max(each.pairs for each in gaps)
        bars = line = ""
        for each in gaps:
            x = (each.gap + 5) * (1 if each.side == "downstream" else -1)
            unit = (-100 if each.orientation == "same" else 100) / tallest
            top, usual = round(unit * each.pairs), round(unit * each.expected)
            bars += f"M{x - 0.4:g} 0v{top}h.8V0z" * bool(top)
            line += f"{'L' if each.gap else 'M'}{x} {usual}"
        yield [each for each in grammar.spacings if each[:2] == pair], tallest, bars, line
