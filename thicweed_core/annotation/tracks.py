"""The kinds of signal track, and how each is read and coloured."""

from dataclasses import dataclass
from pathlib import Path

from thicweed_core.base.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Kind:
    span: int = 1000  # bases on each side of the site
    bin_width: int = 20
    # Read coverage leaves out its zeros, while a gap in a score is unknown. None asks the file.
    gaps_are_zero: bool | None
    colours: tuple[str, ...] = ("#ffffff", "#9bd3b0", "#2f9463", "#06432a")  # from low to high
    negative_colour: str = "#5e3c99"  # for a track that goes below 0, as a log ratio does
    limits: tuple[float, float] | None = None  # None follows the data
    ends: tuple[str, str] = ("", "")  # what the two ends of the colour scale mean


KINDS = {
    "dnase": Kind(
        gaps_are_zero=True,
        colours=("#cf5c4f", "#f4b393", "#f7f3ee", "#86bbdb", "#3580b9", "#123f7a"),
        negative_colour="#b2182b",
        ends=("closed", "open"),
    ),
    "nucleosome": Kind(
        gaps_are_zero=True,
        colours=("#ffffff", "#e3bd84", "#a5632a", "#54290b"),
        limits=(0, 5),
    ),
    "phastcons": Kind(
        span=100,
        bin_width=2,
        gaps_are_zero=False,
        colours=("#ffffff", "#8fb4dd", "#3562ac", "#0a1f63"),
        negative_colour="#b2182b",
        limits=(0, 1),
    ),
    "coverage": Kind(gaps_are_zero=True),
    "other": Kind(gaps_are_zero=False),
    "auto": Kind(gaps_are_zero=None),
}


@dataclass(frozen=True)
class Track:
    """A local bigWig or bedGraph file. `name` heads its column; `kind` is a key of `KINDS`.

    With a `minus_path`, `path` holds the signal of the plus strand only.
    """

    name: str
    kind: str
    path: str | Path
    minus_path: str | Path | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(
                f"track {self.name!r} has the kind {self.kind!r}. Use one of {', '.join(KINDS)}."
            )
