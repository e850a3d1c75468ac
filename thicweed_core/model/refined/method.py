"""The refined method from end to end: search, test on what the search left out, and assign."""

import logging
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.refined.births import Births
from thicweed_core.model.refined.candidates import Candidate, candidates_of
from thicweed_core.model.refined.partners import Partners
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.search import Search
from thicweed_core.model.refined.selection import Selection
from thicweed_core.model.refined.tasks import Tasks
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
    tasks = Tasks(np.random.default_rng(settings.seed), workers)
    samples = Samples.prepare(sequences, rows, controls, settings, tasks.rng)
    searched = samples.searched(round((len(rows) * SEARCHED_WHOLE) ** 0.5), tasks.rng)
    search = Search(searched, Births(samples.controls, tasks))
    search.run(report)

    report("testing the clusters, and assigning every sequence")
    selection = Selection(samples, tasks)
    found, rejected = selection.run(candidates := candidates_of(search)), selection.rejected
    if controls or settings.partners:
        report("looking for what other sites hid")
        partners = Partners(found, samples, search.births)
        partners.offer(_left_out(candidates, found), selection.peaks)
        for _ in range(2 * MOST_ROUNDS * settings.shifts):
            if not partners.search():
                break
        if controls and (lone := partners.lone()):
            kept = [each for each in candidates if each not in _left_out(candidates, found)]
            partners.adopt(found := selection.run(lone))
            partners.offer(_left_out(kept, found), selection.peaks)
        if settings.partners:
            found = partners.added()
        rejected = rejected + partners.rejected
    found = replace(found, unreported=unreported(rejected, found))
    if faint := sum(each.reason == "faint" for each in found.unreported):
        log.info(
            "Faint patterns that any DNA may have were left out (%d). Controls would tell whether "
            "they are enriched.",
            faint,
        )
    return found


def _left_out(candidates: list[Candidate], found: Clustering) -> list[Candidate]:
    patterns = found.model.patterns if found.model else []
    return [each for each in candidates if each.pattern not in patterns]
