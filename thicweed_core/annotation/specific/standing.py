"""Set a motif's share of one factor's peaks against its shares of every other factor's."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.specific.compendium import Others
from thicweed_core.annotation.specific.limits import COMMON_FOLD, LEAST_FOLD, LEAST_SCORE
from thicweed_core.annotation.specific.result import Standing
from thicweed_core.annotation.specific.sites import Scanner, probe_for
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences

P_VALUES = (3e-4, 1e-4, 3e-5, 1e-5, 1e-6)  # a short motif shows at the first, a long at the last
CENTRAL = 0.4  # of a window; a factor's own sites lie at the summit, and its neighbours' anywhere
RELATIVES = 0.1  # of the factors may share a site, and do not widen the spread
LEVELS = 8  # of crowding, with as many sampled peaks in each

Numbers = NDArray[np.int64]
Shares = NDArray[np.float64]


class Verdict(NamedTuple):
    is_specific: bool
    standing: Standing
    is_common: bool  # whether the median factor's peaks are enriched in it


class Judge:
    """A data set's peaks, and those of the factors that it is compared with.

    Crowded places have motifs of their own, and some factors have more such peaks than others. So
    each factor's share counts by its excess over what the crowding of its peaks predicts.
    """

    def __init__(
        self, peaks: Sequences, crowding: Numbers, others: Others, *, both_strands: bool
    ) -> None:
        self._ours, self._theirs, self._beside = (
            Scanner(each, both_strands=both_strands, central=CENTRAL)
            for each in (peaks, others.sample, others.beside)
        )
        edges = np.quantile(others.crowding, np.arange(1, LEVELS) / LEVELS)
        self._others, self._levels = others, np.searchsorted(edges, others.crowding)
        # A row for each other factor, and ours last: its peaks at each level.
        mixes = np.bincount(others.owners * LEVELS + self._levels, minlength=LEVELS * len(others))
        ours = np.bincount(np.searchsorted(edges, crowding), minlength=LEVELS)
        self._mixes = np.vstack([mixes.reshape(-1, LEVELS), ours])
        self._sizes = self._mixes.sum(axis=1)

    def verdict(self, motif: Motif) -> Verdict:
        """At the p-value that suits the motif best."""
        probe = probe_for(motif, P_VALUES)
        held = self._ours.holds(probe), self._theirs.holds(probe)
        options = list(map(self._standing, P_VALUES, *held))
        usual = np.array([standing.other_share for _, standing in options])
        is_common = (usual > COMMON_FOLD * self._beside.holds(probe).mean(axis=1)).any()
        return Verdict(*max(options), bool(is_common))

    def _standing(self, p_value: float, ours: NDArray, theirs: NDArray) -> tuple[bool, Standing]:
        counts = np.bincount(self._others.owners[theirs], minlength=len(self._others))
        shares = np.append(counts, ours.sum()) / self._sizes
        rates = np.bincount(self._levels[theirs], minlength=LEVELS) / np.maximum(
            self._mixes[:-1].sum(axis=0), 1
        )
        expected = self._mixes @ rates / self._sizes
        standing = Standing(
            score=specificity(shares, expected, self._sizes),
            share=float(shares[-1]),
            other_share=float(np.median(shares[:-1])),
            top_share=float(shares[:-1].max()),
            top_factor=self._others.factors[shares[:-1].argmax()],
            site_p_value=p_value,
        )
        is_plain = standing.share >= LEAST_FOLD * max(standing.other_share, float(expected[-1]))
        return is_plain and standing.score >= LEAST_SCORE, standing


def specificity(shares: Shares, expected: Shares, sizes: Numbers) -> float:
    """How many standard deviations the last factor's excess lies above those of the others.

    The deviation is their spread and our sampling error. Relatives are capped in it, so that they
    hide no site. The score is lowered if another factor has more, as the site may be that one's.
    """
    excess = _angle(shares, sizes) - _angle(expected, sizes)
    theirs = np.minimum(excess[:-1], np.quantile(excess[:-1], 1 - RELATIVES))
    variance = max(theirs.var(), np.mean(1 / sizes[:-1])) + 1 / sizes[-1]
    lowering = np.sqrt(shares[-1] / shares.max()) if shares.any() else 0
    return float((excess[-1] - theirs.mean()) / np.sqrt(variance) * lowering)


def _angle(shares: Shares, sizes: Numbers) -> Shares:
    """Anscombe's arcsine scale, on which any share has a sampling variance of 1 / size."""
    return 2 * np.arcsin(np.sqrt((shares * sizes + 3 / 8) / (sizes + 3 / 4)))
