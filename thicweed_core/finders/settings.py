"""The settings of each finder. A field's default, bounds and meaning stand here only."""

import math
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, ClassVar

from thicweed_core.errors import InputError

MODELS = ("zoops", "oops", "tcm")


def _number(default: float, low: float, high: float, meaning: str) -> Any:
    return field(default=default, metadata={"bounds": (low, high), "help": meaning})


def _choice(choices: tuple, meaning: str) -> Any:
    return field(default=choices[0], metadata={"choices": choices, "help": meaning})


@dataclass(frozen=True, kw_only=True)
class FinderSettings:
    method: ClassVar[str]

    max_motifs: int = _number(10, 1, 50, "most motifs to report")

    def __post_init__(self) -> None:
        for setting in fields(self):
            name, value = setting.name, getattr(self, setting.name)
            kind: Any = setting.type
            if choices := setting.metadata.get("choices"):
                if value not in choices:
                    raise InputError(f"{name} is {value!r}. Use {', '.join(map(str, choices))}.")
            else:
                (low, high), whole = setting.metadata["bounds"], kind is int
                number = (
                    float(value) if isinstance(value, Integral if whole else Real) else math.nan
                )
                if not low <= number <= high:
                    noun = "a whole number" if whole else "a number"
                    raise InputError(f"{name} is {value!r}. Give {noun} from {low} to {high}.")
            object.__setattr__(self, name, kind(value))

    def _check_range(self, low: str, high: str) -> None:
        least, most = getattr(self, low), getattr(self, high)
        if least > most:
            raise InputError(f"{low} ({least}) is over {high} ({most}). Change one of them.")


@dataclass(frozen=True, kw_only=True)
class PosmoSettings(FinderSettings):
    method = "posmo"

    word_length: int = _number(8, 4, 10, "k, the length of the words that are profiled")
    z_threshold: float = _number(2.33, 0, 100, "standard deviations that Z must be over its mean")
    d_threshold: float = _number(1.645, -10, 100, "standard deviations that D may be over its mean")
    min_correlation: float = _number(0.8, 0, 1, "of two words' contexts, to join them")


@dataclass(frozen=True, kw_only=True)
class HmsSettings(FinderSettings):
    method = "hms"

    max_motifs: int = _number(5, 1, 50, "most motifs to report")
    min_width: int = _number(8, 4, 50, "of a motif")
    max_width: int = _number(24, 4, 50, "of a motif")
    chains: int = _number(20, 1, 1000, "independent searches for each motif")
    iterations: int = _number(30, 3, 10_000, "passes over the sequences in each chain")
    sampled_share: float = _number(0.1, 0, 1, "of sequences whose site is drawn, not maximised")
    summit_prior: bool = _choice((True, False), "favour sites near the middle")
    dependencies: bool = _choice((True, False), "model dependent positions jointly")
    seed: int = _number(1, 0, 2**32 - 1, "of all random choices")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_range("min_width", "max_width")


@dataclass(frozen=True, kw_only=True)
class FcmotifSettings(FinderSettings):
    method = "fcmotif"

    min_length: int = _number(6, 6, 12, "of an emerging substring")
    max_length: int = _number(12, 6, 12, "of an emerging substring")
    model: str = _choice(MODELS, "sites to a sequence: at most one, exactly one, or any number")
    mutation_rate: float = _number(
        0.8, 0, 1, "the paper's p, which sets how frequent a word must be"
    )
    min_growth: float = _number(2.0, 1, 1000, "times as frequent as in the control a word must be")
    max_fdr: float = _number(0.2, 0, 1, "the false discovery rate that sites must stay under")
    seed: int = _number(1, 0, 2**32 - 1, "of all random choices")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_range("min_length", "max_length")


SETTINGS: dict[str, type[FinderSettings]] = {
    settings.method: settings for settings in (PosmoSettings, HmsSettings, FcmotifSettings)
}
LABELS = {"posmo": "POSMO", "hms": "HMS", "fcmotif": "FCmotif"}
OWN_LABEL = "THiCweed"
