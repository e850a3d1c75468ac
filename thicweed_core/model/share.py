"""The one answer to how many peaks hold a motif."""

import math
from typing import NamedTuple


class Share(NamedTuple):
    """Of the peaks that hold a site beyond what the controls give, with a 95% interval."""

    estimate: float = math.nan
    low: float = math.nan
    high: float = math.nan
