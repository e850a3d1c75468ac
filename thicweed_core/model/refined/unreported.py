"""The patterns that were fitted and not reported, so that none is dropped in silence."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.statistics import benjamini_hochberg
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.describe import core_of
from thicweed_core.model.refined.tuning import FEWEST_MEMBERS
from thicweed_core.model.result import Clustering, Unreported
from thicweed_core.model.variants import are_variants
from thicweed_core.motifs.alignment import profile


class Rejected(NamedTuple):
    members: Aligned
    in_controls: int
    reason: str


def corrected(p_values: NDArray[np.float64], rejected: list[Rejected]) -> NDArray[np.float64]:
    """Benjamini and Hochberg's q-values, among these tests and those that have failed."""
    failed = [1.0 for each in rejected if each.reason == "not_enriched"]
    return benjamini_hochberg(np.append(p_values, failed))[: len(p_values)]


def unreported(rejected: list[Rejected], found: Clustering) -> tuple[Unreported, ...]:
    """Each pattern once, largest first.

    One that is reported after all is left out, unless what it lacked was a place as a cluster.
    """
    sequences, settings, listed = found.sequences, found.settings, list[Unreported]()
    seen = [c.profile for c in found.clusters + found.partners]
    unplaced: list[np.ndarray] = []
    for members, in_controls, reason in sorted(rejected, key=lambda each: -len(each.members)):
        if len(members) < FEWEST_MEMBERS:
            break
        counts = members.counts(sequences, found.width)
        others = unplaced if reason in ("max_clusters", "repeat") else seen
        if any(are_variants(other, profile(counts), settings) for other in others):
            continue
        others.append(profile(counts))
        logo = Motif.from_counts(f"unreported_{len(listed) + 1}", counts + settings.pseudocount)
        core = Motif(logo.id, logo.trimmed(*core_of(counts)).probabilities, len(members))
        control_share = in_controls / found.controls if found.controls else math.nan
        listed.append(Unreported(core, len(members) / len(sequences), control_share, reason))
    return tuple(listed)
