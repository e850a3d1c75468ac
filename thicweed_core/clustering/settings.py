"""The settings of a clustering, with their defaults and bounds."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from thicweed_core.errors import InputError
from thicweed_core.limits import MAX_WINDOW, MIN_WINDOW

METHODS = ("refined", "published")

_WHOLE_BOUNDS = {
    "window": (MIN_WINDOW, MAX_WINDOW),
    "max_clusters": (1, 1000),
    "seed": (0, 2**32 - 1),
    "stability": (0, 100),
}
_REAL_BOUNDS = {"split_threshold": (0, 1000), "min_rand": (0, 1), "pseudocount": (0.001, 1000)}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Everything that decides a result. `window=None` stands for the method's own choice."""

    method: str = METHODS[0]
    window: int | None = None
    max_clusters: int = 15
    seed: int = 1
    stability: int = 0  # reruns with other seeds
    split_threshold: float = 0.4  # the paper's T
    min_rand: float = 0.2  # the paper's r
    pseudocount: float = 0.5
    shifts: bool = True
    reverse_complements: bool = True

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"there is no method {self.method!r}. Use {' or '.join(METHODS)}.")
        for switch in ("shifts", "reverse_complements"):
            object.__setattr__(self, switch, bool(getattr(self, switch)))
        for name, (low, high) in (_WHOLE_BOUNDS | _REAL_BOUNDS).items():
            value, whole = getattr(self, name), name in _WHOLE_BOUNDS
            if name == "window" and value is None:
                continue
            number = float(value) if isinstance(value, Integral if whole else Real) else math.nan
            if not low <= number <= high:
                kind = "a whole number" if whole else "a number"
                raise InputError(f"{name} is {value!r}. Give {kind} from {low} to {high}.")
            object.__setattr__(self, name, int(value) if whole else number)
