"""What a comparison with other factors found."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.result import Cluster


class Standing(NamedTuple):
    """How a motif's share of a data set's peaks stands among other factors' shares."""

    score: float
    share: float
    other_share: float  # of the median factor
    top_share: float  # of the other factor that has most
    top_factor: str
    site_p_value: float  # that a site had to reach


class Specific(NamedTuple):
    cluster: Cluster  # with the id specific_N
    standing: Standing
    variants: list[str]  # the ids of the clusters and partners that are like it


@dataclass(frozen=True, eq=False)
class Assessment:
    factors: int  # the others, that had peaks enough
    crowding: NDArray[np.int64]  # by peak: the other factors that have one there
    caveat: str = ""  # why nothing was judged, or the result is in doubt
    specific: list[Specific] = field(default_factory=list)  # best first
    ubiquitous: dict[str, bool] = field(default_factory=dict)  # by the id of a cluster or partner
