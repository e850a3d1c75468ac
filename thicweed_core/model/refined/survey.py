"""What a finished model makes of any sequences: their sites, and their evidence for each motif."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.statistics import q_values_against
from thicweed_core.model.refined.component import Dna
from thicweed_core.model.refined.model import Model, Pattern
from thicweed_core.model.refined.tiling import Tiling
from thicweed_core.model.refined.tuning import SAMPLE
from thicweed_core.model.result import Sites


class Survey(NamedTuple):
    sites: Sites  # of the reported motifs, in order of place
    ratios: NDArray[np.float64]  # (rows, motifs): the likelihood with sites over that with none

    def listed(self, number: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """The rows and posteriors of this motif's sites."""
        own = self.sites.motifs == number
        return self.sites.rows[own], self.sites.posteriors[own]

    def holders(self, number: int) -> NDArray[np.int64]:
        """The rows in which a site of this motif is listed."""
        return np.unique(self.listed(number)[0])


def survey(
    dna: Dna, rows: NDArray[np.int64], patterns: tuple[Pattern, ...], workers: Workers
) -> Survey:
    """For these sorted rows, each of which must have a base. The sites have no q-values yet."""
    motifs = np.array([pattern.motif for pattern in patterns], np.int64)
    sites, ratios = [], []
    for chunk in np.array_split(rows, 1 + len(rows) // SAMPLE):
        tiling = Tiling.of(dna, chunk, patterns, workers)
        hits, chances = tiling.listed(motifs)
        places = chunk[hits.rows], motifs[hits.patterns], *tiling.spans(hits), hits.sites % 2 == 1
        found = Sites(*places, hits.nats / np.log(2), chances.clip(max=1), chances * np.nan)
        sites.append(found.subset(found.motifs > 0))
        ratios.append(tiling.ratios(motifs)[:, 1:])
    return Survey(
        Sites._make(map(np.concatenate, zip(*sites, strict=True))), np.concatenate(ratios)
    )


def with_q_values(sites: Sites, model: Model, bases: int) -> Sites:
    """The sites of so many bases, tested against the controls' sites if there are any."""
    q_values = sites.q_values.copy()
    for number, null in enumerate(model.null_sites, 1):
        own = sites.motifs == number
        q_values[own] = q_values_against(sites.posteriors[own], null, bases / model.null_bases)
    return sites._replace(q_values=q_values)
