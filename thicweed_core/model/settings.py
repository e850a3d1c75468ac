"""The settings of a clustering, with their defaults and bounds."""

from dataclasses import dataclass

from thicweed_core.base.limits import MAX_WINDOW, MIN_WINDOW
from thicweed_core.base.settings import CheckedSettings, choice, number, switch

METHODS = ("refined", "published")
PUBLISHED_ONLY = ("split_threshold", "min_rand")
SEARCHED_WHOLE = 10_000  # beyond this, the number searched grows as the cube root of those given


@dataclass(frozen=True, kw_only=True)
class Settings(CheckedSettings):
    """Everything that decides a result. `window=None` stands for the method's own choice."""

    method: str = choice(METHODS, "refined is a mixture model, published the 2018 algorithm")
    window: int | None = number(
        None,
        MIN_WINDOW,
        MAX_WINDOW,
        "width of a cluster's logo in bp, by default a third of the median length",
    )
    max_clusters: int = number(15, 1, 1000, "most clusters to report")
    seed: int = number(1, 0, 2**32 - 1, "seed of all random choices")
    stability: int = number(0, 0, 100, "reruns on samples of peaks, to rate each cluster")
    split_threshold: float = number(0.4, 0, 1000, "the paper's T: the gain that a split needs")
    min_rand: float = number(0.2, 0, 1, "the paper's r: the agreement that its repeats need")
    pseudocount: float = number(0.5, 0.001, 1000, "added to each base of each column")
    shifts: bool = switch(True, "let a site lie anywhere in its sequence")
    reverse_complements: bool = switch(True, "let a site lie on either strand")
    partners: bool = switch(True, "search on for motifs that other sites hid")

    def __post_init__(self) -> None:
        for name in ("shifts", "reverse_complements", "partners"):  # any truth value will do
            object.__setattr__(self, name, bool(getattr(self, name)))
        super().__post_init__()
