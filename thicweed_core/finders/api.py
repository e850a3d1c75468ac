"""One function for each finder. docs/finders.md describes their methods.

Each takes a FASTA file or a list of DNA strings, returns only significant motifs, and raises
`InputError` on bad input. The same seed gives the same result on any number of threads.
"""

import logging
from dataclasses import replace

from thicweed_core.base.errors import InputError
from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import status_line
from thicweed_core.base.sequences import Sequences
from thicweed_core.base.settings import settings_from
from thicweed_core.finders.result import Finding
from thicweed_core.finders.settings import (
    FcmotifSettings,
    FinderSettings,
    HmsSettings,
    PosmoSettings,
)
from thicweed_core.model.inputs import Source, inputs_of, path_of, read_source

log = logging.getLogger(__name__)


def posmo(
    sequences: Source,
    *,
    word_length: int = PosmoSettings.word_length,
    z_threshold: float = PosmoSettings.z_threshold,
    d_threshold: float = PosmoSettings.d_threshold,
    min_correlation: float = PosmoSettings.min_correlation,
    max_motifs: int = PosmoSettings.max_motifs,
    progress: bool = False,
) -> Finding:
    """Find the motifs whose words crowd about the middles of the sequences.

    Args:
        sequences: A FASTA file or a list of DNA strings, each centred on its peak's summit.
        word_length: The length of the words whose positions are profiled, from 4 to 10.
        z_threshold: Standard deviations by which a word's crowding, Z, must be over the mean.
        d_threshold: Standard deviations by which its spread, D, may be over the mean.
        min_correlation: Of two words' contexts, to join them in one motif.
        max_motifs: The most motifs to report.
        progress: Whether to show a status line on a terminal.
    """
    settings = settings_from(locals(), PosmoSettings)
    return find(sequences, settings, progress=progress)


def hms(
    sequences: Source,
    *,
    min_width: int = HmsSettings.min_width,
    max_width: int = HmsSettings.max_width,
    chains: int = HmsSettings.chains,
    iterations: int = HmsSettings.iterations,
    sampled_share: float = HmsSettings.sampled_share,
    summit_prior: bool = HmsSettings.summit_prior,
    dependencies: bool = HmsSettings.dependencies,
    max_motifs: int = HmsSettings.max_motifs,
    seed: int = HmsSettings.seed,
    threads: int = 1,
    progress: bool = False,
) -> Finding:
    """Find motifs with the Hybrid Motif Sampler. Give the strongest peaks first.

    Args:
        sequences: A FASTA file or a list of DNA strings, each centred on its peak's summit.
        min_width: The fewest columns that a motif may have, from 4.
        max_width: The most, up to 50.
        chains: Independent searches for each motif.
        iterations: Passes over the sequences in each chain.
        sampled_share: The share of sequences whose site is drawn. The rest take their likeliest.
        summit_prior: Whether to favour sites near the middle of a sequence.
        dependencies: Whether to model dependent positions jointly.
        max_motifs: The most motifs to report.
        seed: Of all random choices. One seed gives one result on any number of threads.
        threads: How many to use.
        progress: Whether to show a status line on a terminal.
    """
    settings = settings_from(locals(), HmsSettings)
    return find(sequences, settings, threads=threads, progress=progress)


def fcmotif(
    sequences: Source,
    control: Source | None = None,
    *,
    min_length: int = FcmotifSettings.min_length,
    max_length: int = FcmotifSettings.max_length,
    model: str = FcmotifSettings.model,
    mutation_rate: float = FcmotifSettings.mutation_rate,
    min_growth: float = FcmotifSettings.min_growth,
    max_fdr: float = FcmotifSettings.max_fdr,
    max_motifs: int = FcmotifSettings.max_motifs,
    seed: int = FcmotifSettings.seed,
    threads: int = 1,
    progress: bool = False,
) -> Finding:
    """Find the motifs that set the sequences apart from a control.

    Args:
        sequences: A FASTA file or a list of DNA strings.
        control: The sequences to contrast them with. By default their own shuffles serve.
        min_length: The shortest word to try, from 6.
        max_length: The longest, up to 12.
        model: Sites to a sequence: at most one (`zoops`), one (`oops`) or any number (`tcm`).
        mutation_rate: The paper's p. With `model`, it sets how frequent a word must be.
        min_growth: How many times as frequent as in the control a word must be.
        max_fdr: The false discovery rate that a motif's sites must stay under.
        max_motifs: The most motifs to report.
        seed: Of all random choices. One seed gives one result on any number of threads.
        threads: How many to use.
        progress: Whether to show a status line on a terminal.
    """
    settings = settings_from(locals(), FcmotifSettings)
    return find(sequences, settings, control, threads=threads, progress=progress)


def find(
    source: Source,
    settings: FinderSettings,
    control: Source | None = None,
    *,
    threads: int = 1,
    progress: bool = False,
) -> Finding:
    """Run the finder that the settings belong to. Only FCmotif looks at `control`."""
    with Workers(threads) as workers, status_line(progress) as report:
        if isinstance(settings, PosmoSettings):
            from thicweed_core.finders.posmo import search as posmo

            found = posmo.search(_read(source, settings.word_length + 3), settings, report)
        elif isinstance(settings, HmsSettings):
            from thicweed_core.finders.hms import search as hms

            found = hms.search(_read(source, settings.min_width), settings, workers, report)
        else:
            from thicweed_core.finders.fcmotif import search as fcmotif

            assert isinstance(settings, FcmotifSettings)
            sequences = _read(source, settings.min_length)
            others = None if control is None else _read(control, settings.min_length)
            found = fcmotif.search(sequences, others, settings, workers, report)
            found = replace(found, control_sequences=len(others or ()))
    return replace(found, inputs=inputs_of(source, control))


def _read(source: Source, shortest: int) -> Sequences:
    sequences, _ = read_source(source)
    if sequences.lengths.max() < shortest:
        message = f"no sequence has the {shortest} bases that a search needs. Give longer ones."
        raise InputError(message, path_of(source))
    if short := int((sequences.lengths < shortest).sum()):
        log.warning("%d sequences have under %d bases, and add little or nothing.", short, shortest)
    return sequences
