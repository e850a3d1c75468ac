"""The refined method from end to end: search, settle the motifs, and sort the peaks."""

import logging
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.pairs import with_pairs
from thicweed_core.model.refined.births import Births
from thicweed_core.model.refined.catalogue import Catalogue
from thicweed_core.model.refined.motifs import found_motifs
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.search import Search
from thicweed_core.model.refined.selection import Selection
from thicweed_core.model.refined.tuning import MOST_ROUNDS
from thicweed_core.model.refined.unreported import unreported
from thicweed_core.model.result import Clustering
from thicweed_core.model.settings import SEARCHED_WHOLE, Settings

log = logging.getLogger(__name__)


def cluster_refined(
    sequences: Sequences,
    rows: NDArray[np.int64],
    controls: Sequences | None,
    settings: Settings,
    workers: Workers,
    report: Report,
) -> Clustering:
    samples = Samples.prepare(sequences, rows, controls, settings)
    searched = samples.searched(round((len(rows) * SEARCHED_WHOLE**2) ** (1 / 3)))
    search = Search(searched, Births(samples.controls, workers))
    search.run(report)

    report("looking for what other sites hid")
    catalogue = Catalogue(samples, search)
    for _ in range(2 * MOST_ROUNDS * settings.shifts * settings.partners):
        if not catalogue.search():
            break

    report("placing every site, and sorting the peaks")
    found = found_motifs(catalogue)
    selection = Selection(catalogue, found, workers)
    clustering = replace(selection.run(), motifs=found.motifs, occurrences=found.sites)
    left_out = unreported(catalogue.rejected + selection.unplaced, clustering)
    if faint := sum(each.reason == "faint" for each in left_out):
        log.info(
            "Faint patterns that any DNA may have were left out (%d). Controls would tell whether "
            "they are enriched.",
            faint,
        )
    strata = np.where(samples.is_distinct, samples.dna.strata, -1)[: len(sequences)]
    samples = replace(samples, dna=replace(samples.dna, background=found.model.background))
    clustering = replace(clustering, unreported=left_out, samples=samples, ratios=found.ratios)
    return with_pairs(clustering, strata)
