"""Compare a clustering with a compendium: specific motifs, ubiquitous ones, and crowding."""

import logging
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from thicweed_core.annotation.specific.compendium import Compendium
from thicweed_core.annotation.specific.limits import FEWEST_OTHERS
from thicweed_core.annotation.specific.result import Assessment, Specific, Standing
from thicweed_core.annotation.specific.search import search_against_others
from thicweed_core.annotation.specific.standing import Judge
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.variants import are_variants
from thicweed_core.motifs.alignment import padded

log = logging.getLogger(__name__)

_WORTH_RANKING = ("not_enriched", "max_clusters")  # the DNA next door may hold a factor's site too
_TIE = 0.9  # of the best score
_FAR = 10_000  # bp; peaks that are moved so far meet others only by chance
_TELLING = 100  # meetings that chance must give, for their number to tell anything
_MEETING = 1.5  # times chance; the factors of one genome meet several times as often
_TOO_SMALL = (
    "The compendium is too small to judge by: {} other factors have peaks enough, and it takes {}. "
    "No motif is called specific or ubiquitous."
)
_APART = (
    "These peaks hardly meet those of the compendium more often than chance gives. Check that both "
    "are of the same assembly, or the comparison means nothing."
)


def assess(found: Clustering, compendium: Compendium, factors: Sequence[str]) -> Assessment:
    """`factors` name the data set's own factor, whose experiments never count against it."""
    own, places = compendium.numbers_of(factors), compendium.places_of(found.sequences)
    crowding, others = compendium.cover.depth(places, own), compendium.without(own)
    if len(others) < FEWEST_OTHERS:
        caveat = _TOO_SMALL.format(len(others), FEWEST_OTHERS)
        log.warning("%s", caveat)
        return Assessment(len(others), crowding, caveat=caveat)
    by_chance = compendium.cover.depth(places + _FAR, own).sum()
    if caveat := _APART * bool(by_chance >= _TELLING and crowding.sum() < _MEETING * by_chance):
        log.warning("%s", caveat)
    both = found.settings.reverse_complements
    judge = Judge(found.sequences, crowding, others, both_strands=both)
    reported = found.clusters + found.partners
    further = [*search_against_others(found, crowding, others), *_unreported(found)]
    further = [each for each in further if each.kind == "motif"]
    verdicts = {each: judge.verdict(each.core) for each in reported + further}
    passed = {c: v.standing for c, v in verdicts.items() if v.is_specific and c.kind == "motif"}
    specific = _each_once(passed, found)
    listed = {name for each in specific for name in each.variants}
    ubiquitous = {
        c.motif.id: verdicts[c].is_common and not (verdicts[c].is_specific or c.motif.id in listed)
        for c in reported
    }
    return Assessment(len(others), crowding, caveat, specific, ubiquitous)


def _unreported(found: Clustering) -> Iterator[Cluster]:
    for motif, *_, reason in found.unreported:
        if reason in _WORTH_RANKING:
            yield Cluster(0, motif, 0, motif.width, "motif", math.nan)


def _each_once(passed: dict[Cluster, Standing], found: Clustering) -> list[Specific]:
    """Best first. Of a motif's variants that score about alike, the one with most sites stands."""

    def are_one(first: Cluster, second: Cluster) -> bool:
        ours, theirs = (padded(c.core.probabilities - 0.25, found.width) for c in (first, second))
        return are_variants(ours, theirs, found.settings)

    ranked, chosen = sorted(passed, key=lambda each: -passed[each].score), []
    while ranked:
        alike = [ranked[0], *(each for each in ranked[1:] if are_one(ranked[0], each))]
        ties = [each for each in alike if passed[each].score >= _TIE * passed[ranked[0]].score]
        chosen.append(max(ties, key=lambda each: each.size))
        ranked = [each for each in ranked if not (each in alike or are_one(chosen[-1], each))]
    reported = [each for each in found.clusters + found.partners if each.kind == "motif"]
    return [
        Specific(
            replace(cluster, motif=replace(cluster.motif, id=f"specific_{rank}")),
            passed[cluster],
            [each.motif.id for each in reported if are_one(each, cluster)],
        )
        for rank, cluster in enumerate(sorted(chosen, key=lambda each: -passed[each].score), 1)
    ]
