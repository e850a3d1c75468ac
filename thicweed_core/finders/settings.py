"""The settings of each finder. A field's default, bounds and meaning stand here only."""

from dataclasses import dataclass
from typing import ClassVar

from thicweed_core.base.errors import InputError
from thicweed_core.base.settings import CheckedSettings, choice, number, switch

MODELS = ("zoops", "oops", "tcm")


@dataclass(frozen=True, kw_only=True)
class FinderSettings(CheckedSettings):
    method: ClassVar[str]

    max_motifs: int = number(10, 1, 50, "most motifs to report")

    def _check_range(self, low: str, high: str) -> None:
        least, most = getattr(self, low), getattr(self, high)
        if least > most:
            raise InputError(f"{low} ({least}) is over {high} ({most}). Change one of them.")


@dataclass(frozen=True, kw_only=True)
class PosmoSettings(FinderSettings):
    method = "posmo"

    word_length: int = number(8, 4, 10, "k, the length of the words that are profiled")
    z_threshold: float = number(2.33, 0, 100, "least crowding of a word, in standard deviations")
    d_threshold: float = number(1.645, -10, 100, "most spread of a word, in standard deviations")
    min_correlation: float = number(0.8, 0, 1, "likeness at which two words' contexts are joined")


@dataclass(frozen=True, kw_only=True)
class HmsSettings(FinderSettings):
    method = "hms"

    max_motifs: int = number(5, 1, 50, "most motifs to report")
    min_width: int = number(8, 4, 50, "fewest columns of a motif")
    max_width: int = number(24, 4, 50, "most columns of a motif")
    chains: int = number(20, 1, 1000, "independent searches for each motif")
    iterations: int = number(30, 3, 10_000, "passes over the sequences in each chain")
    sampled_share: float = number(0.1, 0, 1, "share of sites that are drawn, not maximised")
    summit_prior: bool = switch(True, "favour sites near the middle")
    dependencies: bool = switch(True, "model dependent positions jointly")
    seed: int = number(1, 0, 2**32 - 1, "seed of all random choices")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_range("min_width", "max_width")


@dataclass(frozen=True, kw_only=True)
class FcmotifSettings(FinderSettings):
    method = "fcmotif"

    min_length: int = number(6, 6, 12, "shortest word to try")
    max_length: int = number(12, 6, 12, "longest word to try")
    model: str = choice(MODELS, "sites to a sequence: at most one, exactly one, or any number")
    mutation_rate: float = number(
        0.8, 0, 1, "the paper's p, which sets how frequent a word must be"
    )
    min_growth: float = number(2.0, 1, 1000, "times as frequent as in the control a word must be")
    max_fdr: float = number(0.2, 0, 1, "the false discovery rate that sites must stay under")
    seed: int = number(1, 0, 2**32 - 1, "seed of all random choices")

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_range("min_length", "max_length")


SETTINGS: dict[str, type[FinderSettings]] = {
    settings.method: settings for settings in (PosmoSettings, HmsSettings, FcmotifSettings)
}
LABELS = {"posmo": "POSMO", "hms": "HMS", "fcmotif": "FCmotif"}
OWN_LABEL = "THiCweed"
