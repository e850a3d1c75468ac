"""The refined method from end to end: search, test on what the search left out, and assign."""

import logging
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.base.sequences import Sequences
from thicweed_core.clustering.describe import describe
from thicweed_core.clustering.layout import lay_out
from thicweed_core.clustering.refined.contrast import Contrast
from thicweed_core.clustering.refined.samples import Samples
from thicweed_core.clustering.refined.search import Search
from thicweed_core.clustering.refined.selection import Selection
from thicweed_core.clustering.refined.tasks import Tasks
from thicweed_core.clustering.result import Clustering
from thicweed_core.clustering.settings import SEARCHED_WHOLE, Settings

log = logging.getLogger(__name__)


def cluster_refined(
    sequences: Sequences,
    rows: NDArray[np.int64],
    controls: Sequences | None,
    settings: Settings,
    workers: Workers,
    report: Report,
) -> Clustering:
    rng = np.random.default_rng(settings.seed)
    samples = Samples.prepare(sequences, rows, controls, settings, rng)
    searched = samples.searched(round((len(rows) * SEARCHED_WHOLE) ** 0.5), rng)
    search = Search(searched, Contrast(samples.controls), Tasks(rng, workers))
    search.run(report)

    common = [m for m in search.fitted if m not in search.motifs and not m.history.is_composition]
    if common and not controls:
        log.info(
            "Faint patterns that any DNA may have were left out (%d). Controls would tell whether "
            "they are enriched.",
            len(common),
        )

    report("testing the clusters, and assigning every sequence")
    groups, posteriors, q_values = Selection(search, samples).run()
    size = len(sequences)
    found = describe(lay_out(groups, sequences, settings), sequences, settings, posteriors[:size])
    found = replace(found, q_values=q_values[:size], controls=len(controls or ()))
    if not settings.partners:
        return found
    from thicweed_core.clustering.refined.partners import with_partners

    report("looking for partners")
    return with_partners(found, samples, search.tasks)
