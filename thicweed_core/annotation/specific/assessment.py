"""Compare a clustering with a compendium: specific motifs, ubiquitous ones, and crowding."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.specific.compendium import Compendium, Others, places_of
from thicweed_core.annotation.specific.limits import FEWEST_OTHERS, FEWEST_PEAKS
from thicweed_core.annotation.specific.result import FURTHER, Assessment, Specific
from thicweed_core.annotation.specific.standing import Judge
from thicweed_core.base.kernels.copies import repeats_any
from thicweed_core.base.parallel import Workers
from thicweed_core.model.api import cluster
from thicweed_core.model.inputs import Source, known_input, read_controls
from thicweed_core.model.refined.gauge import Gauge, pattern_of, samples_of
from thicweed_core.model.refined.tuning import MAX_Q
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import PUBLISHED_ONLY
from thicweed_core.model.variants import group_leaders

log = logging.getLogger(__name__)

MOST_SEARCHED = 1200  # peaks in the second search: enough for a site in one of 30

_TOO_SMALL = "The compendium is too small: {} other factors have peaks enough, and it takes {}."
_APART = (
    "The compendium's peaks meet one another, but meet these hardly more often than chance gives. "
    "Check that both are of the same assembly."
)


@known_input()
def assess(
    found: Clustering,
    compendium: Compendium,
    factors: Sequence[str],
    controls: Source | None = None,
    strengths: NDArray[np.float64] | None = None,
) -> Assessment:
    """`factors` name the data set's own factor, whose experiments never count against it.

    A specific motif must first pass against the `controls`, or else the DNA beside others' peaks.
    """
    own, places = compendium.numbers_of(factors), places_of(found.sequences, compendium.origins)
    crowding, others = compendium.cover.depth(places, own), compendium.without(own)
    result = Assessment(len(others.factors), crowding)
    fault = _TOO_SMALL.format(result.factors, FEWEST_OTHERS) * (result.factors < FEWEST_OTHERS)
    if fault := fault or _APART * compendium.is_apart(places, own):
        log.warning("%s", caveat := f"{fault} No motif is called specific or ubiquitous.")
        return replace(result, caveat=caveat)
    known = found.motifs if found.model else found.motifs or found.clusters
    candidates = known + _second_search(found, crowding, others)
    if not candidates:
        return result
    leaders = group_leaders([each.profile for each in candidates], found.settings)
    unbound = read_controls(controls or others.beside, found.sequences.lengths)
    samples = samples_of(found.sequences, unbound, found.settings)
    patterns, fitted = ([*found.model.patterns], len(known)) if found.model else ([], 0)
    leaders[:fitted] = range(fitted)
    patterns += [
        pattern_of(candidates[index].core, samples, leader + 1)
        for index, leader in enumerate(leaders)
        if fitted <= index and (index < len(known) or leader == index)
    ]
    gauge = Gauge.fitted(samples, patterns, Workers(1))
    strengths = np.zeros(len(places)) if strengths is None else strengths
    judge = Judge(gauge, crowding, strengths, others)
    tests = len(set(leaders)) - (fitted if found.controls else 0)
    for leader in dict.fromkeys(leaders):
        motif, reading = candidates[leader], gauge.read(leader + 1)
        share = motif.share if leader < fitted else reading.share
        standing, is_specific, is_common = judge.verdict(leader + 1, reading.scale, share.estimate)
        # The published method's clusters can be noise, so the second search must find them too.
        is_fitted = leader < fitted or leader in leaders[len(known) :]
        has_passed = (leader < fitted and found.controls) or reading.p_value * tests <= MAX_Q
        if is_specific and is_fitted and has_passed and motif.kind == "motif":
            result.specific.append(Specific(motif, standing))
        family = (each for each, first in zip(known, leaders, strict=False) if first == leader)
        result.ubiquitous.update({each.motif.id: is_common and not is_specific for each in family})
    result.specific.sort(key=lambda each: -each.standing.score)
    return result


def _second_search(found: Clustering, crowding: NDArray[np.int64], others: Others) -> list[Cluster]:
    """The motifs of the less crowded half of the peaks, against others' of like crowding."""
    rng, size = np.random.default_rng(found.settings.seed), min(len(crowding) // 2, MOST_SEARCHED)
    if size < FEWEST_PEAKS:
        return []
    rows = np.argsort(crowding + rng.random(len(crowding)))[:size]
    theirs = np.maximum(others.crowding, crowding[rows].max()) + rng.random(len(others.crowding))
    peaks, controls = found.sequences.take(np.sort(rows)), np.argsort(theirs)[: 2 * size]
    controls = controls[~repeats_any(others.sample.take(controls), peaks)]
    if len(controls) < FEWEST_PEAKS:
        return []
    settings = asdict(replace(found.settings, method="refined", stability=0, partners=False))
    chosen = {name: each for name, each in settings.items() if name not in PUBLISHED_ONLY}
    more = cluster(peaks, control=others.sample.take(controls), **chosen).motifs
    return [replace(each, motif=replace(each.motif, id=f"{FURTHER}{each.number}")) for each in more]
