"""The patterns that were fitted and not reported, so that none is dropped in silence."""

import numpy as np

from thicweed_core.base.motif import Motif
from thicweed_core.model.refined.candidates import Candidate
from thicweed_core.model.refined.tuning import FEWEST_MEMBERS
from thicweed_core.model.result import Clustering, Unreported
from thicweed_core.model.variants import kinships


def unreported(rejected: list[Candidate], found: Clustering) -> tuple[Unreported, ...]:
    """Each pattern once, largest first.

    One that is reported after all is left out, unless what it lacked was a place as a cluster.
    """
    rejected, listed = sorted(rejected, key=lambda each: -each.sites), list[Unreported]()
    reported = [each.profile for each in found.clusters + found.motifs]
    is_kin = kinships([each.pattern.profile for each in rejected] + reported, found.settings)
    is_seen, is_unplaced = np.arange(len(is_kin)) >= len(rejected), np.zeros(len(is_kin), bool)
    for index, each in enumerate(rejected):
        others = is_unplaced if each.fault in ("max_clusters", "repeat") else is_seen
        share = min(each.sites, 1)
        size = round(share * len(found.labels))
        if size >= FEWEST_MEMBERS and not (is_kin[index] & others).any():
            others[index] = True
            logo = Motif(f"unreported_{len(listed) + 1}", each.pattern.logo, size)
            core = logo.trimmed(*each.pattern.core)
            listed.append(Unreported(core, float(share), each.control_share, each.fault))
    return tuple(listed)
