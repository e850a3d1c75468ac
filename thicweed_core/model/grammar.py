"""What is read off a model beyond its motifs, as the rows of tables. docs/grammar.md has them."""

from collections.abc import Sequence
from typing import NamedTuple


class Spacing(NamedTuple):
    """Gaps between the cores of two motifs that are commoner than their crowding makes them."""

    motif: str
    other: str
    kind: str  # fixed, range or helical
    gap: int  # the shortest; of a period, that of its first crest
    longest_gap: int
    period: float
    side: str  # where `other` lies, on the strand of `motif`: downstream, upstream or either
    orientation: str  # same, opposite or either
    pairs: int  # of sites; of a period, those in its crests
    expected: float
    q_value: float


class Gap(NamedTuple):
    """A bar of the histogram of two motifs that keep a spacing."""

    motif: str
    other: str
    side: str
    orientation: str
    gap: int
    pairs: int
    expected: float


class Known(NamedTuple):
    """A family of the database's motifs, as measured in the peaks."""

    label: str
    match: str  # the known motif that stands for it
    match_id: str
    consensus: str
    share: float
    share_low: float
    share_high: float
    enrichment: float
    q_value: float
    motif: str  # the found motif that it is, whose figures these then are
    own: str  # whether it is the factor's site: yes, no, or empty where that cannot be told


class ClassShare(NamedTuple):
    """How much of a class of regions holds a motif."""

    class_: int
    peaks: int
    motif: str
    share: float


class Term(NamedTuple):
    """What goes with a peak's strength, all other terms being equal."""

    term: str  # sequence, site, further_site, quality or together
    motif: str
    other: str
    peaks: int
    median: float  # of their strengths
    effect: float  # in standard deviations; of `sequence`, the rank correlation in unseen peaks
    error: float
    q_value: float


class Grammar(NamedTuple):
    """Each field is a table of that name."""

    spacings: Sequence[Spacing] = ()  # the surest pair's first
    gaps: Sequence[Gap] = ()
    known_motifs: Sequence[Known] = ()  # the best first
    region_classes: Sequence[ClassShare] = ()
    strength: Sequence[Term] = ()  # `sequence` first
