"""The histograms of spacings, as the page draws them."""

from typing import NamedTuple

import numpy as np

from thicweed_core.model.grammar import Grammar, Spacing

MOST_DRAWN = 6


class Drawn(NamedTuple):
    """Outlines in units of a base, and of a hundredth of the `tallest` bar.

    The first motif lies from x = -4 to 4, with upstream to the left. The same strand rises from
    y = 0, and the opposite one falls.
    """

    spacings: list[Spacing]
    tallest: int
    bars: str
    expected: str


def drawn_spacings(grammar: Grammar) -> list[Drawn]:
    pairs = list(dict.fromkeys(each[:2] for each in grammar.spacings))[:MOST_DRAWN]
    return [_drawn(grammar, pair) for pair in pairs]


def _drawn(grammar: Grammar, pair: tuple[str, str]) -> Drawn:
    gaps = [each for each in grammar.gaps if each[:2] == pair]
    tallest = max(each.pairs for each in gaps)
    bars, line = [], []
    for each in gaps:
        x = (each.gap + 5) * (1 if each.side == "downstream" else -1)
        unit = (-100 if each.orientation == "same" else 100) / tallest
        top, usual = np.rint(unit * np.array([each.pairs, each.expected])).astype(int)
        bars.append(f"M{x - 0.4:g} 0v{top}h.8V0z" * bool(top))
        line.append(f"{'L' if each.gap else 'M'}{x} {usual}")
    spacings = [each for each in grammar.spacings if each[:2] == pair]
    return Drawn(spacings, tallest, "".join(bars), "".join(line))
