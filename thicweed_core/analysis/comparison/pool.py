"""The motifs of all data sets, as one set of patterns that is laid on every one's peaks."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thicweed_core.analysis.comparison.experiments import Experiment
from thicweed_core.analysis.comparison.peaks import Peaks
from thicweed_core.annotation.families import Family, group_families, in_frame
from thicweed_core.annotation.summary import answer_of, holds_site
from thicweed_core.base.motif import Motif
from thicweed_core.base.parallel import Workers
from thicweed_core.model.refined.gauge import Gauge, Reading, pattern_of
from thicweed_core.model.refined.model import Pattern
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.result import Cluster

FULL_SAY = 50  # sites, from which a data set has as much say in a logo as any other


class Pool(NamedTuple):
    clusters: list[Cluster]
    gauge: Gauge  # of all peaks together, so that a change rests on one scale
    readings: list[list[Reading]]  # by cluster and data set, each against its own controls


def pool_motifs(experiments: list[Experiment], peaks: Peaks) -> Pool:
    """In the tests, sites may lie anywhere, so that no change rests on more exact summits."""
    found, workers = {each.name: each.clustering for each in experiments}, Workers(1)
    families = group_families({name: answer_of(each).motifs for name, each in found.items()})
    families = [family for family in families if not family.is_flat]
    repeats = (r for c in found.values() for r in c.motifs if not holds_site(r))
    others = {repeat.core.consensus: repeat.core for repeat in repeats}.values()
    unreported = [pattern_of(core, peaks.together, 0) for core in others]

    def patterns(cores: Iterable[Motif], samples: Samples) -> list[Pattern]:
        return [pattern_of(core, samples, n) for n, core in enumerate(cores, 1)] + unreported

    cores = list(map(_mean_core, families))
    anywhere = np.ones_like(peaks.together.dna.summit_density)
    placeless = [replace(each, density=anywhere) for each in patterns(cores, peaks.together)]
    pool = Pool([], Gauge.fitted(peaks.together, placeless, workers), [[] for _ in families])
    for (name, clustering), samples in zip(found.items(), peaks.apart, strict=True):
        own = Gauge.fitted(samples, patterns((f.core_in(name) for f in families), samples), workers)
        for index, family in enumerate(families):
            reading, known = own.read(index + 1), not clustering.against and family.found.get(name)
            pool.readings[index].append(reading._replace(share=known.share) if known else reading)
    for number, (family, core) in enumerate(zip(families, cores, strict=True), 1):
        logo = np.pad(core.probabilities, [(core.width,) * 2, (0, 0)], constant_values=0.25)
        motif = Motif(f"cluster_{number}", logo, len(pool.gauge.peaks.holders(number)))
        is_own = any(each.own for _, each in family.members) or family.typical.own
        cluster = Cluster(number, motif, *placeless[number - 1].core, "motif", 0.5, own=is_own)
        pool.clusters.append(replace(cluster, group=number, label=family.label))
    return pool


def _mean_core(family: Family) -> Motif:
    columns = np.arange(family.typical.core_start, family.typical.core_end)
    logos = [in_frame(c.motif, family.place(c), columns) for _, c in family.members]
    says = [min(each.sites, FULL_SAY) for each in logos]
    mean = np.average([each.probabilities for each in logos], axis=0, weights=says)
    return Motif(family.id, mean, sum(each.sites for each in logos))
