"""Each cluster against the other peaks of its data set: Cliff's delta and a rank-sum test."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.digest import TrackDigest
from thicweed_core.annotation.signal_table import by_strand
from thicweed_core.annotation.tss import read_tss_distances
from thicweed_core.base.errors import StrPath
from thicweed_core.base.sequences import Sequences
from thicweed_core.base.statistics import benjamini_hochberg, midranks, rank_sum_test
from thicweed_core.io.tsv import columns_of, read_numbers, read_tsv, write_tsv
from thicweed_core.sequences.overlaps import repeated_places
from thicweed_core.sequences.strengths import sequence_strengths


class Measure(NamedTuple):
    """`values` has a number for each peak, in input order; NaN is missing."""

    name: str
    source: Literal["track", "genes", "peaks", "compendium"]
    values: NDArray[np.float64]


class Effect(NamedTuple):
    """A row of effects.tsv. `peaks` and `other_peaks` count the places that have a value."""

    cluster: int
    measure: str
    source: str
    peaks: int
    other_peaks: int
    median: float
    other_median: float
    effect: float = math.nan  # P(a member's value is higher) - P(it is lower)
    p_value: float = math.nan
    q_value: float = math.nan


def read_measures(
    *, signals: Sequence[tuple[str, TrackDigest]], tss: StrPath | None, peaks: StrPath
) -> Iterator[Measure]:
    """`signals` pairs each track's name with its digest. Peaks may have no strength."""
    for name, digest in signals:
        for strand, means in by_strand(name, list(digest.central)).items():
            yield Measure(strand, "track", means)
    if tss:
        yield Measure("TSS distance", "genes", np.abs(read_tss_distances(tss)))
    strengths = sequence_strengths(read_tsv(peaks, ["file", "status", "strength"]))
    if not np.isnan(strengths).all():
        yield Measure("Peak strength", "peaks", strengths)


def measure_effects(
    labels: NDArray[np.int64], measures: Iterable[Measure], sequences: Sequences
) -> list[Effect]:
    """An effect for each measure and cluster, with cluster 0 last. Q-values span them all."""
    once = ~repeated_places(sequences)
    effects = [effect for measure in measures for effect in _effects(labels, measure, once)]
    q_values = benjamini_hochberg(np.array([effect.p_value for effect in effects]))
    return [e._replace(q_value=q) for e, q in zip(effects, q_values.tolist(), strict=True)]


def write_effects(path: StrPath, effects: list[Effect], group: str = "cluster") -> None:
    write_tsv(path, columns_of((group, *Effect._fields[1:]), effects))


def read_effects(path: StrPath) -> list[Effect]:
    table = read_tsv(path, Effect._fields)
    columns = [
        table[name] if kind is str else read_numbers(table[name]).astype(kind).tolist()
        for name, kind in Effect.__annotations__.items()
    ]
    return [Effect(*row) for row in zip(*columns, strict=True)]


def _effects(labels: NDArray[np.int64], measure: Measure, once: NDArray) -> Iterator[Effect]:
    known = once & ~np.isnan(measure.values)
    values = measure.values[known]
    ranks = midranks(values) - len(values) / 2
    for number in sorted(np.unique(labels).tolist(), key=lambda number: number == 0):
        inside = labels[known] == number
        size, rest = int(inside.sum()), int((~inside).sum())
        medians = known_median(values[inside]), known_median(values[~inside])
        test = rank_sum_test(ranks, inside) if size and rest else ()
        yield Effect(number, measure.name, measure.source, size, rest, *medians, *test)


def known_median(values: NDArray[np.float64]) -> float:
    """Of the values that are not missing, and NaN if all are."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else math.nan
