"""HMS's yardstick: how enriched a finder's motifs are in peaks that it has not seen."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.kernels.shuffling import shuffled
from thicweed_core.base.limits import MAX_WINDOW
from thicweed_core.base.motif import Motif
from thicweed_core.base.relatives import copy_sets, left_out
from thicweed_core.base.sequences import Sequences, joined
from thicweed_core.finders.scanner import Scanner
from thicweed_core.finders.settings import LABELS, OWN_LABEL
from thicweed_core.finders.windows import Search
from thicweed_core.io.motifs.reader import read_motifs
from thicweed_core.io.tsv import columns_of, write_tsv
from thicweed_core.model.api import cluster
from thicweed_core.model.settings import Settings

log = logging.getLogger(__name__)

LEVELS = np.arange(1, 11) / 50  # false discovery rates
SCOPES = ("first", "all")

_SHARE_LEVELS, _SHARES = (0.05, 0.1), ("share_at_fdr_5", "share_at_fdr_10")
_COLUMNS = ("finder", "motifs", "left_out", "area", "area_se", *_SHARES, "repeats")
_NEAR = 100  # bases between windows that stay on one side, as wider training windows would meet
_FLOOR = 0.01  # of each column is spread evenly, so that no file's zeros forbid a base

Trainer = Callable[[NDArray[np.bool_]], Sequence[Motif]]  # from the peaks that it may see


@dataclass(frozen=True, eq=False)
class Enrichment:
    """Each array has a row per repeat. Without `left_out`, the motifs may have seen the peaks."""

    finder: str
    scope: str  # the first motif alone, or all of them
    left_out: bool
    chi_squares: NDArray[np.float64]  # at each of LEVELS
    shares: NDArray[np.float64]  # of test peaks with a site, at FDR 0.05 and 0.1

    @property
    def areas(self) -> NDArray[np.float64]:
        return self.chi_squares.sum(axis=1) * LEVELS[0]


def cross_validate(
    sequences: Sequences,
    finders: Mapping[str, Trainer | Sequence[Motif]],
    repeats: int = 5,
    seed: int = 1,
) -> list[Enrichment]:
    """Train each finder on half the peaks, and scan the other half and its shuffles.

    Motifs that are given ready-made are scored on the same halves.
    """
    labels, results = copy_sets(sequences, _NEAR), []
    for rng in np.random.default_rng(seed).spawn(repeats):
        tested = left_out(labels, 0.5, rng)
        test = sequences.take(np.flatnonzero(tested))
        scanner = Scanner(joined([test, shuffled(test, rng)])) if len(test.codes) else None
        motifs = (finder(~tested) if callable(finder) else finder for finder in finders.values())
        results.append([_measure(scanner, own) for own in motifs])
    table = np.array(results)  # repeat, finder, scope, number
    return [
        Enrichment(name, scope, callable(finder), *np.split(table[:, i, j], [len(LEVELS)], axis=1))
        for j, scope in enumerate(SCOPES)
        for i, (name, finder) in enumerate(finders.items())
    ]


def counts_at(
    test: NDArray[np.float64], control: NDArray[np.float64], levels: Sequence[float] | NDArray
) -> NDArray[np.int64]:
    """For each FDR, how many test and control sequences pass the lowest threshold that keeps it."""
    thresholds = np.unique(test[np.isfinite(test)])
    passed = np.array([len(s) - np.searchsorted(np.sort(s), thresholds) for s in (test, control)])
    passed = np.column_stack([passed, [0, 0]])
    kept = passed[1] <= np.array(levels)[:, None] * passed[0] + 1e-9
    return passed[:, kept.argmax(axis=1)]


def chi_square(test: NDArray[np.int64], control: NDArray[np.int64], count: int) -> NDArray:
    """Pearson's, for so many sequences with a site among `count` of each kind."""
    holders = (test + control).astype(float)
    return 2.0 * count * (test - control) ** 2 / np.maximum(holders * (2 * count - holders), 1)


def write_enrichment(results: Sequence[Enrichment], table: StrPath, curves: StrPath) -> None:
    rows = []
    for one in results:
        area, repeats = one.areas.mean(), len(one.areas)
        error = one.areas.std(ddof=1) / np.sqrt(repeats) if repeats > 1 else np.nan
        about = one.finder, one.scope, "yes" if one.left_out else "unknown"
        rows.append(
            (*about, *np.round([area, error], 2), *one.shares.mean(axis=0).round(4), repeats)
        )
    write_tsv(table, columns_of(_COLUMNS, rows))
    points = [
        (one.finder, one.scope, *point)
        for one in results
        for point in zip(LEVELS, one.chi_squares.mean(axis=0).round(2), strict=True)
    ]
    write_tsv(curves, columns_of(("finder", "motifs", "fdr", "chi_square"), points))


def _measure(scanner: Scanner | None, motifs: Sequence[Motif]) -> NDArray[np.float64]:
    """For each scope, the chi-squares and then the shares.

    A sequence scores its best site. Among several motifs, each has the prior odds of its sites.
    """
    numbers = np.zeros((len(SCOPES), len(LEVELS) + len(_SHARE_LEVELS)))
    if scanner and motifs:
        scores = [scanner.best_scores((1 - _FLOOR) * m.probabilities + _FLOOR / 4) for m in motifs]
        priors = np.log([[max(motif.sites, 1)] for motif in motifs])
        for row, best in zip(numbers, (scores[0], (scores + priors).max(axis=0)), strict=True):
            test, control = best.reshape(2, -1)
            here, there = counts_at(test, control, LEVELS)
            row[: len(LEVELS)] = chi_square(here, there, len(test))
            row[len(LEVELS) :] = counts_at(test, control, _SHARE_LEVELS)[0] / len(test)
    return numbers


def compare(
    sequences: Sequences,
    clustering: Settings,
    searches: Sequence[Search],
    outside: Mapping[str, StrPath],
    *,
    repeats: int,
    threads: int = 1,
) -> list[Enrichment]:
    """Put THiCweed, the chosen finders and outside motif files to the same yardstick."""
    finders: dict[str, Trainer | Sequence[Motif]] = {
        OWN_LABEL: partial(_cores, sequences, replace(clustering, stability=0), threads)
    }
    finders |= {LABELS[one.settings.method]: partial(_motifs, one, threads) for one in searches}
    finders |= {label: _read_outside(path) for label, path in outside.items()}
    return cross_validate(sequences, finders, repeats, clustering.seed)


def _cores(
    sequences: Sequences, settings: Settings, threads: int, chosen: NDArray[np.bool_]
) -> list[Motif]:
    found = cluster(sequences.take(np.flatnonzero(chosen)), threads=threads, **asdict(settings))
    return [one.core for one in found.clusters if one.kind == "motif" and one.core.width]


def _motifs(search: Search, threads: int, chosen: NDArray[np.bool_]) -> list[Motif]:
    if not chosen[search.windows.peaks].any():
        return []
    return [found.motif for found in search.run(chosen, threads).motifs]


def _read_outside(path: StrPath) -> list[Motif]:
    motifs = read_motifs(path)
    if not motifs:
        log.warning("%s: holds no motif, and so scores 0.", path)
    if wide := [motif.id for motif in motifs if motif.width > MAX_WINDOW]:
        raise InputError(f"{wide[0]} has over {MAX_WINDOW:,} columns. Trim it.", path)
    return motifs
