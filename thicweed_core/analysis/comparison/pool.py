"""The motifs of all data sets, as one set of patterns that is laid on every one's peaks."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thicweed_core.analysis.comparison.experiments import Experiment
from thicweed_core.analysis.comparison.peaks import Peaks
from thicweed_core.annotation.families import Family, group_families, in_frame, members_of
from thicweed_core.annotation.summary import answer_of, holds_site
from thicweed_core.base.motif import Motif
from thicweed_core.base.parallel import Workers
from thicweed_core.model.refined.gauge import Gauge, Reading, pattern_of
from thicweed_core.model.result import Cluster

FULL_SAY = 50  # sites, from which a data set has as much say in a logo as any other


class Pool(NamedTuple):
    clusters: list[Cluster]
    gauge: Gauge  # of all peaks together, so that a change rests on one scale
    readings: list[list[Reading]]  # by cluster and data set, each against its own controls


def pool_motifs(experiments: list[Experiment], peaks: Peaks) -> Pool:
    """Sites may lie anywhere, so that no change rests on one experiment's more exact summits."""
    found = {each.name: each.clustering for each in experiments}
    members = (members_of(name, len(c.labels), answer_of(c).motifs) for name, c in found.items())
    families = [f for f in group_families(m for each in members for m in each) if not f.is_flat]
    cores = [(_mean_core(family), number) for number, family in enumerate(families, 1)]
    repeats = (r for c in found.values() for r in c.motifs + c.clusters if not holds_site(r))
    cores += [(core, 0) for core in {r.core.consensus: r.core for r in repeats}.values()]
    anywhere = np.ones_like(peaks.together.dna.summit_density)
    patterns = [replace(pattern_of(c, peaks.together, n), density=anywhere) for c, n in cores]
    gauge = Gauge.fitted(peaks.together, patterns, workers := Workers(1))
    apart = [Gauge(samples, gauge.patterns, workers) for samples in peaks.apart]
    pool = Pool([], gauge, [])
    for family, (core, number), pattern in zip(families, cores, patterns, strict=False):
        readings = [each.read(number) for each in apart]
        for index, (name, clustering) in enumerate(found.items()):
            if name in family.found and not clustering.against:
                readings[index] = readings[index]._replace(share=family.found[name].share)
        logo = np.pad(core.probabilities, [(core.width,) * 2, (0, 0)], constant_values=0.25)
        motif = Motif(f"cluster_{number}", logo, len(gauge.peaks.holders(number)))
        own = any(each.cluster.own for each in family.members) or family.typical.own
        cluster = Cluster(number, motif, *pattern.core, "motif", 0.5, group=number, own=own)
        pool.clusters.append(replace(cluster, label=family.label))
        pool.readings.append(readings)
    return pool


def _mean_core(family: Family) -> Motif:
    columns = np.arange(family.typical.core_start, family.typical.core_end)
    logos = [in_frame(c.motif, family.place(c), columns) for _, _, c in family.members]
    says = [min(each.sites, FULL_SAY) for each in logos]
    mean = np.average([each.probabilities for each in logos], axis=0, weights=says)
    return Motif(family.id, mean, sum(each.sites for each in logos))
