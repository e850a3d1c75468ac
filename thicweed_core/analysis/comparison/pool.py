"""The motifs of all data sets, as one set of patterns that is laid on every one's peaks."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from thicweed_core.analysis.comparison.experiments import Experiment
from thicweed_core.analysis.comparison.peaks import Peaks
from thicweed_core.annotation.families import Family, group_families, in_frame
from thicweed_core.annotation.summary import answer_of, holds_site
from thicweed_core.base.motif import Motif
from thicweed_core.base.parallel import Workers
from thicweed_core.model.refined.gauge import Gauge, Reading, laid_beside, pattern_of
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.result import Cluster

FULL_SAY = 50  # sites, from which a data set has as much say in a logo as any other


class Pool(NamedTuple):
    clusters: list[Cluster]
    gauge: Gauge  # of all peaks together, so that a change rests on one scale
    readings: list[list[Reading]]  # by cluster and data set, each against its own controls


def pool_motifs(experiments: list[Experiment], peaks: Peaks) -> Pool:
    """In the tests, sites may lie anywhere, so that no change rests on more exact summits."""
    found = {each.name: each.clustering for each in experiments}
    families = group_families({name: answer_of(each).motifs for name, each in found.items()})
    families = [family for family in families if not family.is_flat]
    # Copies of a repeat family are not independent sites, and would pass for changed bases.
    repeats = (r for c in found.values() for r in c.motifs + c.clusters if not holds_site(r))
    others = {repeat.core.consensus: repeat.core for repeat in repeats}.values()
    cores = list(map(_mean_core, families))
    patterns = laid_beside(None, cores, peaks.together)
    patterns += [pattern_of(core, peaks.together, 0) for core in others]
    anywhere = np.ones_like(peaks.together.dna.summit_density)
    placeless = [replace(each, density=anywhere) for each in patterns]
    by_dataset = map(partial(_readings, families), experiments, peaks.apart)
    readings = list(map(list, zip(*by_dataset, strict=True)))
    pool = Pool([], Gauge.fitted(peaks.together, placeless, Workers(1)), readings)
    for number, (family, core) in enumerate(zip(families, cores, strict=True), 1):
        logo = np.pad(core.probabilities, [(core.width,) * 2, (0, 0)], constant_values=0.25)
        motif = Motif(f"cluster_{number}", logo, len(pool.gauge.peaks.holders(number)))
        is_own = any(each.own for _, each in family.members) or family.typical.own
        cluster = Cluster(number, motif, *placeless[number - 1].core, "motif", 0.5, own=is_own)
        pool.clusters.append(replace(cluster, group=number, label=family.label))
    return pool


def _readings(families: list[Family], experiment: Experiment, samples: Samples) -> list[Reading]:
    """A model that was fitted against other peaks knows only what differs, and is set aside."""
    model = None if experiment.clustering.against else experiment.clustering.model
    own = {f: f.found[experiment.name] for f in families if model and experiment.name in f.found}
    missed = [family for family in families if family not in own]
    patterns = laid_beside(model, [family.motif for family in missed], samples)
    gauge = Gauge.fitted(samples, patterns, Workers(1))
    return [
        gauge.read(len(missed) + own[family].number)._replace(share=own[family].share)
        if family in own
        else gauge.read(missed.index(family) + 1)
        for family in families
    ]


def _mean_core(family: Family) -> Motif:
    columns = np.arange(family.typical.core_start, family.typical.core_end)
    logos = [in_frame(c.motif, family.place(c), columns) for _, c in family.members]
    says = [min(each.sites, FULL_SAY) for each in logos]
    mean = np.average([each.probabilities for each in logos], axis=0, weights=says)
    return Motif(family.id, mean, sum(each.sites for each in logos))
