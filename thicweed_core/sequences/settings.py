"""How windows are cut, with defaults and bounds."""

from dataclasses import dataclass

from thicweed_core.base.errors import InputError
from thicweed_core.base.limits import MAX_SEQUENCE_LENGTH, MAX_SEQUENCES, MIN_WINDOW
from thicweed_core.base.settings import CheckedSettings, choice, number, switch, text
from thicweed_core.io.peaks.reader import COORDINATES
from thicweed_core.io.peaks.table import Named

REPEAT_POLICIES = ("drop", "mask", "keep")


@dataclass(frozen=True, kw_only=True)
class FlankSettings(CheckedSettings):
    """With `repeats="drop"`, a window goes if over `max_repeat_share` of it is in lower case."""

    flank: int = number(75, MIN_WINDOW // 2, MAX_SEQUENCE_LENGTH // 2, "bp each side of a summit")
    repeats: str = choice(REPEAT_POLICIES, "drop sequences with lower case, mask it, or keep it")
    max_repeat_share: float = number(0.0, 0, 1, "share of a sequence that may be in lower case")
    thin_overlaps: bool = switch(False, "keep only the strongest of overlapping peaks")
    coordinates: str = choice(COORDINATES, "how peaks count bases if their format does not say")
    strongest: int | None = number(None, 1, MAX_SEQUENCES, "keep only so many, by strength")
    keep_strands: bool = switch(True, "read a peak of the minus strand on that strand")
    region_columns: str | None = text("the columns of chromosome, start and end, or one with all")
    summit_column: str | None = text("its heading or its number from 1, or none for midpoints")
    strength_column: str | None = text("its heading or its number from 1, or none")

    @property
    def named_columns(self) -> Named:
        return Named(self.region_columns, self.summit_column, self.strength_column)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_repeat_share and self.repeats != "drop":
            raise InputError(
                f"max_repeat_share has no effect when repeats is {self.repeats!r}. Leave one out."
            )
