"""Tell motifs from the other things that a mixture picks up: repeats, and mere base composition."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.base.sequences import encode
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.refined.component import Component, Peaks
from thicweed_core.clustering.refined.kernels.shares import sample_rows
from thicweed_core.clustering.refined.mixture import Mixture
from thicweed_core.clustering.repeats import kind_of

COMPOSITION = "composition"  # counts as background, and is never reported
MEMBERS = 150
COMPOSITION_SHARE = 0.5  # of a component's gain
MATURE = 3  # refits; the search ends with as many
SMEAR = 7  # columns
CLEAR_PROFILE = 3.75  # the strength of five fixed bases
TRACT_BASES = ("A", "G", "AG", "GT", "CG", "AT")  # the other strand gives the rest
TRACT_WIDTH = 40
TRACT_WEIGHT = 0.7  # nats
NARROWEST_REPEAT = 30  # fitted columns


def tracts(peaks: Peaks) -> list[Component]:
    """Stretches anywhere that favour some bases, in no order. Real DNA is full of them."""
    width = min(TRACT_WIDTH, peaks.width)
    found = []
    for bases in TRACT_BASES:
        weights = np.zeros((peaks.width, 4))
        weights[(peaks.width - width) // 2 :][:width, encode(bases)] = TRACT_WEIGHT
        found.append(peaks.seed(weights, np.ones_like(peaks.setting.exposure)))
        found[-1].lineage.kind = COMPOSITION
    return found


def classify(mixture: Mixture, motif: Component, rng: Generator) -> str:
    """One of the kinds of `repeats.kind_of`, or `COMPOSITION`."""
    peaks, posterior = mixture.rows.peaks, mixture.posterior(motif)
    chosen = sample_rows(posterior * (MEMBERS / (posterior.sum() + 1)), rng.random())
    if not len(chosen):
        return "motif"
    # A real motif can start faint too, while it stands in for others that are not yet found.
    is_faint = motif.strength < CLEAR_PROFILE and motif.lineage.refits >= MATURE
    if is_faint and _is_composition(mixture.around([motif], 2 * MEMBERS, rng)):
        return COMPOSITION
    return kind_of_sites(peaks, motif, peaks.best_sites(motif, mixture.rows.numbers[chosen]))


def kind_of_sites(peaks: Peaks, motif: Component, sites: Group) -> str:
    """A short motif stays one even if a repeat holds many of its sites; a split will part them."""
    kind = kind_of(sites, peaks.sequences)
    columns = np.count_nonzero(motif.scorer.weights.any(axis=1))
    return "motif" if kind == "repeat" and columns < min(NARROWEST_REPEAT, peaks.width) else kind


def _is_composition(trial: Mixture) -> bool:
    """Whether the motif keeps much of its gain when G is C and A is T, or when order is lost."""
    (motif,) = trial.motifs
    factors = np.exp(motif.scorer.weights)
    factors /= factors.mean(axis=1, keepdims=True)
    padded = np.pad(factors, ((SMEAR // 2, SMEAR // 2), (0, 0)), constant_values=1)
    smeared = sliding_window_view(padded, SMEAR, axis=0).mean(axis=2)
    without = trial.replaced([motif], [], 8).log_likelihood

    def gain(blurred: NDArray[np.float64]) -> float:
        stand_in = trial.rows.peaks.seed(np.log(blurred), motif.scorer.density)
        return trial.with_motifs([stand_in], trial.shares, 8).log_likelihood - without

    needed = COMPOSITION_SHARE * (trial.log_likelihood - without)
    return needed > 0 and (
        gain((factors + factors[:, ::-1]) / 2) > needed or gain(smeared) > needed
    )
