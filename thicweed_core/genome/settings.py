"""How windows are cut, with defaults and bounds."""

from dataclasses import dataclass
from numbers import Integral, Real

from thicweed_core.errors import InputError
from thicweed_core.io.peaks import COORDINATES
from thicweed_core.limits import MAX_SEQUENCE_LENGTH, MIN_WINDOW

REPEAT_POLICIES = ("drop", "mask", "keep")


@dataclass(frozen=True, kw_only=True)
class FlankSettings:
    """With `repeats="drop"`, a window goes if over `max_repeat_share` of it is in lower case."""

    flank: int = 75
    repeats: str = REPEAT_POLICIES[0]
    max_repeat_share: float = 0.0
    thin_overlaps: bool = False
    coordinates: str = COORDINATES[0]

    def __post_init__(self) -> None:
        low, high = MIN_WINDOW // 2, MAX_SEQUENCE_LENGTH // 2
        if not (isinstance(self.flank, Integral) and low <= self.flank <= high):
            raise InputError(f"flank is {self.flank!r}. Give a whole number from {low} to {high}.")
        if self.repeats not in REPEAT_POLICIES:
            raise InputError(f"repeats is {self.repeats!r}. Use {', '.join(REPEAT_POLICIES)}.")
        if not isinstance(self.thin_overlaps, bool):
            raise InputError(f"thin_overlaps is {self.thin_overlaps!r}. Give true or false.")
        if self.coordinates not in COORDINATES:
            raise InputError(f"coordinates is {self.coordinates!r}. Use {', '.join(COORDINATES)}.")
        share = self.max_repeat_share
        if not (isinstance(share, Real) and 0 <= share <= 1):
            raise InputError(f"max_repeat_share is {share!r}. Give a number from 0 to 1.")
        if share and self.repeats != "drop":
            raise InputError(
                f"max_repeat_share has no effect when repeats is {self.repeats!r}. Leave one out."
            )
