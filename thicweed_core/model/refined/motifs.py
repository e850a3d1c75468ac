"""The found motifs: each family of patterns once, with its share, its test and its sites."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.model.refined.candidates import Candidate, corrected
from thicweed_core.model.refined.catalogue import Catalogue
from thicweed_core.model.refined.component import softmax
from thicweed_core.model.refined.gauge import Gauge, Reading
from thicweed_core.model.refined.kernels.posterior import draw_sites
from thicweed_core.model.refined.matrix import against_controls
from thicweed_core.model.refined.model import Model, Pattern
from thicweed_core.model.refined.samples import evenly
from thicweed_core.model.refined.shares import chances_of
from thicweed_core.model.refined.survey import with_q_values
from thicweed_core.model.refined.tuning import MAX_Q, SAMPLE, STEPS
from thicweed_core.model.repeats import MOTIF, REPEAT
from thicweed_core.model.result import Cluster, Sites, motif_id


class Found(NamedTuple):
    model: Model  # with no clusters yet
    motifs: list[Cluster]
    sites: Sites
    null_sites: Sites  # those of the controls, if there are any
    ratios: NDArray[np.float64]  # as in `Survey`


def found_motifs(catalogue: Catalogue) -> Found:
    """Also enters each motif's number in its candidates' patterns. Microsatellites come last."""
    samples, kept = catalogue.samples, catalogue.finished()
    reported = [c for c in kept if not c.fault and c.pattern.kind != REPEAT]
    reported = [each for each in reported if each.leader.pattern.rate]
    leaders = list(dict.fromkeys(each.leader for each in reported))
    gauge = Gauge(samples, _numbered(reported, leaders, kept), catalogue.workers)
    readings = [gauge.read(number) for number in range(1, len(leaders) + 1)]
    p_values = [
        max(reading.p_value, each.p_value) if reading.share.low else 1
        for reading, each in zip(readings, leaders, strict=True)
    ]
    q_values = corrected(p_values, catalogue.rejected)
    for each in reported:
        if q_values[own := each.pattern.motif - 1] > MAX_Q:  # it stays as background
            each.fault, each.control_share = "not_enriched", readings[own].control_share
            catalogue.rejected.append(each)
    ranks = [(c.pattern.kind != MOTIF, -r.share[0]) for c, r in zip(leaders, readings, strict=True)]
    order, motifs = sorted(np.flatnonzero(~(q_values > MAX_Q)), key=ranks.__getitem__), []
    for number, i in enumerate(order, 1):
        forms = [each for each in reported if each.leader is leaders[i]]
        placed = sum(each.pattern.rate > 0 for each in forms)
        described = _described(gauge, leaders[i].pattern, readings[i], number, placed)
        evidence = sum(each.evidence for each in forms) * len(samples.distinct)
        motifs.append(replace(described, evidence=evidence, q_value=float(q_values[i])))
    numbers = np.zeros(len(leaders), np.int64)
    numbers[order] = 1 + np.arange(len(order))
    sites, null = (
        each._replace(motifs=numbers[each.motifs - 1]).subset(numbers[each.motifs - 1] > 0)
        for each in (gauge.peaks.sites, (gauge.null or gauge.peaks).sites)
    )
    model = Model(
        samples.dna.settings,
        replace(samples.dna.background),  # without the tables that the search cached
        _numbered(reported, [leaders[i] for i in order], kept),
        tuple(readings[i].scale for i in order),
        tuple(null.posteriors[null.motifs == m.number] for m in motifs if gauge.null),
        int(samples.dna.sequences.lengths[samples.null].sum()),
    )
    sites = with_q_values(sites, model, samples.sequences.lengths.sum())
    return Found(model, motifs, sites, null, gauge.peaks.ratios[:, order])


def _numbered(
    reported: list[Candidate], leaders: list[Candidate], kept: list[Candidate]
) -> tuple[Pattern, ...]:
    numbers = {leader: number for number, leader in enumerate(leaders, 1)}
    for each in reported:
        each.pattern = replace(each.pattern, motif=numbers.get(each.leader, 0))
    return tuple(each.pattern for each in kept)


def _described(gauge: Gauge, leader: Pattern, reading: Reading, number: int, forms: int) -> Cluster:
    """With one matrix for all the peaks that hold any form, as a scan by another tool needs.

    It lies halfway between the sites' frequencies, which show the genome's habits too, such as
    its lack of CpG, and the model's weights, which make much of any base that is rare there.
    """
    dna, everyone, share = gauge.samples.dna, gauge.samples.everyone, reading.share
    rows = evenly(everyone, SAMPLE)
    chances = chances_of(evenly(gauge.peaks.ratios[:, leader.motif - 1], SAMPLE))
    fitted = dna.seed(leader.weights, leader.density)
    for _ in range(STEPS if forms > 1 else 1):
        draws = draw_sites(dna.packed, rows, chances, fitted.scorer)
        fitted = dna.polish(fitted.scorer.weights, draws, leader.density)
    if forms > 1:  # another form may have drawn the matrix aside
        leader = replace(leader, weights=fitted.scorer.weights)
    first, last = leader.span
    counts = fitted.counts[:, :4] + dna.settings.pseudocount
    logs = (np.log(counts) + fitted.scorer.weights)[first:last] / 2
    if gauge.null and dna.settings.shifts:
        logs = against_controls(logs, gauge.samples, share.estimate)
    return Cluster(
        number,
        Motif(motif_id(number), softmax(logs), max(round(share.estimate * len(everyone)), 1)),
        leader.core[0] - first,
        leader.core[1] - first,
        leader.kind,
        gc=float(counts[:, 1:3].sum() / counts.sum()),
        control_share=reading.control_share,
        enrichment=reading.enrichment,
        group=number,
        share=share,
        sites_per_peak=len(gauge.peaks.listed(leader.motif)[0])
        / max(len(gauge.peaks.holders(leader.motif)), 1),
    )
