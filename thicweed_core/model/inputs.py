"""Check the sequences and settings of a clustering, and say what will be left out or ignored."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_WINDOW, MIN_WINDOW
from thicweed_core.base.sequences import N, Sequences
from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.files import checksum
from thicweed_core.model.settings import PUBLISHED_ONLY, Settings

log = logging.getLogger(__name__)

Source = Sequences | StrPath | Iterable[str]

SHORTEST_JOINED = 45  # bases; the joins of shorter controls would break a third of a long site
FEWEST_CONTROLS = 20  # fewer could not show even a motif of every peak to be enriched
HEAVY_OVERLAP = 0.2  # of the peaks are copies; repeats alone seldom give half of this


@contextmanager
def known_input() -> Iterator[None]:
    """Give no warnings, for sequences that had theirs when they were clustered."""
    log.disabled = True
    try:
        yield
    finally:
        log.disabled = False


def path_of(source: Source | None) -> StrPath | None:
    return source if isinstance(source, str | PathLike) else None


def inputs_of(*sources: Source | None) -> list[dict[str, str]]:
    """The path and checksum of each that is a file, as run.json has them."""
    paths = filter(None, map(path_of, sources))
    return [{"path": str(path), "sha256": checksum(path)} for path in paths]


def read_peaks(source: Source) -> tuple[Sequences, NDArray[np.int64]]:
    """`read_source`, with a warning of the sequences that have no base."""
    sequences, rows = read_source(source)
    if blank := len(sequences) - len(rows):
        log.warning("%d sequences have no A, C, G or T; they go to cluster 0.", blank)
    return sequences, rows


def read_controls(source: Source, lengths: NDArray[np.int64]) -> Sequences:
    """The controls that have a base, cut about their middles or joined to the peaks' lengths."""
    controls, rows = read_source(source)
    if blank := len(controls) - len(rows):
        log.warning("%d controls have no A, C, G or T, and are left out.", blank)
        controls = controls.take(rows)
    if longer := np.count_nonzero(controls.lengths > (longest := int(lengths.max()))):
        log.warning("%d controls are longer than any peak, and are cut to %d bp.", longer, longest)
        texts = (t[max(len(t) // 2 - longest // 2, 0) :][:longest] for t in controls.strings())
        controls = Sequences.from_strings(texts, controls.ids)
    if (ours := controls.lengths.mean()) < 0.9 * (theirs := lengths.mean()):
        message = f"The controls average {ours:.0f} bp and the peaks {theirs:.0f} bp"
        if ours < SHORTEST_JOINED:
            raise InputError(f"{message}. Give controls of the peaks' lengths.", path_of(source))
        log.warning("%s, so controls of like GC content are joined end to end.", message)
        controls = _joined(controls, lengths)
    if len(controls) < FEWEST_CONTROLS:
        message = f"{len(controls)} controls are too few. Give {FEWEST_CONTROLS} or more, or none."
        raise InputError(message, path_of(source))
    return controls


def _joined(controls: Sequences, lengths: NDArray[np.int64]) -> Sequences:
    """Short controls hold fewer chance sites, which would make any word seem enriched."""
    strong = np.add.reduceat(np.isin(controls.codes, (1, 2)), controls.offsets[:-1], dtype=int)
    codes = controls.take(np.argsort(strong / controls.lengths, kind="stable")).codes
    edges = np.append(0, np.resize(lengths, len(controls)).cumsum())
    edges = edges[edges <= len(codes)]
    return Sequences(controls.ids[: len(edges) - 1], codes[: edges[-1]], edges)


def distinct_rows(
    sequences: Sequences, rows: NDArray[np.int64], peaks: int
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The `rows`, and the controls that follow the first `peaks`, that repeat no earlier one."""
    from thicweed_core.base.kernels.copies import find_copies

    both = np.append(rows, np.arange(peaks, len(sequences)))
    # Controls come last, so by the peaks' rule they would lose more of each repeat family.
    both = both[~find_copies(sequences, both, np.where(both < peaks, 1 / 3, 3 / 4))]
    distinct, controls = both[both < peaks], both[both >= peaks]
    if (given := len(sequences) - peaks) and len(controls) < FEWEST_CONTROLS:
        message = f"{given - len(controls):,} of {given:,} controls repeat a peak or one another."
        raise InputError(f"{message} Give controls that the factor does not bind, or none.")
    if given - len(controls) > HEAVY_OVERLAP * given:
        log.warning(
            f"{given - len(controls):,} of {given:,} controls repeat a peak or one another, and "
            "are left out."
        )
    if (copies := len(rows) - len(distinct)) > HEAVY_OVERLAP * len(rows):
        log.warning(
            f"{copies:,} of {len(rows):,} sequences overlap or repeat an earlier one. All are "
            "assigned, but each place counts once as evidence. Merge replicates, or cut the "
            "sequences with --thin-overlaps."
        )
    return distinct, controls


def settled(settings: Settings, lengths: NDArray[np.int64], path: StrPath | None) -> Settings:
    """The settings as they will act, with a window that suits sequences of these lengths."""
    if settings.method == "published":
        settings = replace(settings, partners=False)
    elif ignored := [n for n in PUBLISHED_ONLY if getattr(settings, n) != getattr(Settings, n)]:
        message = (
            "The refined method ignores %s. For the paper's algorithm, set method to published."
        )
        log.warning(message, " and ".join(ignored))
    return replace(settings, window=_window_for(lengths, settings, path))


def read_source(source: Source) -> tuple[Sequences, NDArray[np.int64]]:
    """The sequences, and the rows of those that have a base."""
    if isinstance(source, str | PathLike):
        sequences = read_fasta(source)
    else:
        sequences = source if isinstance(source, Sequences) else Sequences.from_strings(source)
    filled = np.flatnonzero(sequences.lengths)
    rows = filled[np.minimum.reduceat(sequences.codes, sequences.offsets[filled]) < N]
    if not len(rows):
        raise InputError("no sequence has an A, C, G or T. Give unmasked DNA.", path_of(source))
    return sequences, rows


def _window_for(lengths: NDArray[np.int64], settings: Settings, path: StrPath | None) -> int:
    if not settings.shifts and lengths.min() < lengths.max():
        log.warning("Without shifts, sequences of unequal length are lined up by their middles.")
    if settings.window is None:
        chosen = int(np.median(lengths)) // (3 if settings.shifts else 1)
        return min(max(chosen, MIN_WINDOW), MAX_WINDOW)
    if settings.window > max(2 * lengths.max(), MIN_WINDOW):
        message = (
            f"a window of {settings.window} is over twice the longest sequence "
            f"({lengths.max()} bp). Give a smaller window."
        )
        raise InputError(message, path)
    return settings.window
