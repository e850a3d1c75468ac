"""What a comparison with other factors found."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.result import Cluster

FURTHER = "further_"  # how the id of a motif of the second search starts


class Standing(NamedTuple):
    """How a motif's share of a data set's peaks stands among other factors' shares."""

    score: float
    share: float
    other_share: float  # of the median factor
    top_share: float  # of the other factor that has most
    top_factor: str


class Specific(NamedTuple):
    cluster: Cluster  # a found motif, or one of the second search
    standing: Standing


@dataclass(frozen=True, eq=False)
class Assessment:
    factors: int  # the others, that had peaks enough
    crowding: NDArray[np.int64]  # by peak: the other factors that have one there
    caveat: str = ""  # why nothing was judged
    specific: list[Specific] = field(default_factory=list)  # best first
    ubiquitous: dict[str, bool] = field(default_factory=dict)  # by a motif's id
