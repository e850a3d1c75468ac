"""The found motifs: each family of patterns once, with its share, its test and its sites."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thicweed_core.base.motif import Motif
from thicweed_core.base.parallel import Workers
from thicweed_core.model.refined.candidates import Candidate, corrected
from thicweed_core.model.refined.catalogue import Catalogue
from thicweed_core.model.refined.component import History
from thicweed_core.model.refined.gauge import Gauge
from thicweed_core.model.refined.model import Model, Pattern
from thicweed_core.model.refined.survey import with_q_values
from thicweed_core.model.refined.tiling import Tiling
from thicweed_core.model.refined.tuning import MAX_Q
from thicweed_core.model.repeats import MOTIF, REPEAT
from thicweed_core.model.result import Cluster, Sites, motif_id


class Found(NamedTuple):
    model: Model  # with no clusters yet
    motifs: list[Cluster]
    sites: Sites
    ratios: np.ndarray  # as in `Survey`


def found_motifs(catalogue: Catalogue, workers: Workers) -> Found:
    """Also enters each motif's number in its candidates' patterns. Microsatellites come last."""
    samples, kept = catalogue.samples, catalogue.finished()
    reported = [c for c in kept if not c.fault and c.pattern.kind != REPEAT]
    reported = [each for each in reported if each.leader.pattern.rate]
    leaders = list(dict.fromkeys(each.leader for each in reported))
    gauge = Gauge(samples, _numbered(reported, leaders, kept), workers)
    readings = [gauge.read(number) for number in range(1, len(leaders) + 1)]
    p_values = [max(r.p_value, c.p_value) for r, c in zip(readings, leaders, strict=True)]
    q_values = corrected(p_values, catalogue.rejected)
    tiling = catalogue.peaks.tile(gauge.patterns)
    ranks = [(c.pattern.kind != MOTIF, -r.share[0]) for c, r in zip(leaders, readings, strict=True)]
    order, motifs = sorted(np.flatnonzero(~(q_values > MAX_Q)), key=ranks.__getitem__), []
    for each in kept:
        if (
            each.pattern.motif and q_values[each.pattern.motif - 1] > MAX_Q
        ):  # it stays as background
            each.fault, each.control_share = (
                "not_enriched",
                readings[each.pattern.motif - 1].control_share,
            )
            catalogue.rejected.append(each)
    for number, i in enumerate(order, 1):
        share, _, _, control_share, enrichment, _ = readings[i]
        logo, sites = _logo(tiling, kept.index(leaders[i])), gauge.peaks.sites.motifs == i + 1
        size = max(round(share.estimate * len(samples.everyone)), 1)
        evidence = sum(each.evidence for each in reported if each.leader is leaders[i])
        motifs.append(
            replace(
                logo,
                number=number,
                motif=replace(logo.motif, id=motif_id(number), sites=size),
                group=number,
                share=share,
                sites_per_peak=sites.sum() / max(len(gauge.peaks.holders(i + 1)), 1),
                evidence=evidence * len(samples.distinct),
                control_share=control_share,
                enrichment=enrichment,
                q_value=float(q_values[i]),
            )
        )
    null = gauge.null and gauge.null.sites
    model = Model(
        samples.dna.settings,
        replace(samples.dna.background),  # without the tables that the search cached
        _numbered(reported, [leaders[i] for i in order], kept),
        tuple(readings[i].scale for i in order),
        tuple(null.posteriors[null.motifs == i + 1] for i in order) if null else (),
        int(samples.dna.sequences.lengths[samples.null].sum()),
    )
    numbers = np.zeros(len(leaders), np.int64)
    numbers[order] = 1 + np.arange(len(order))
    sites = gauge.peaks.sites._replace(motifs=numbers[gauge.peaks.sites.motifs - 1])
    sites = sites.subset(sites.motifs > 0)
    sites = with_q_values(sites, model, samples.sequences.lengths.sum())
    return Found(model, motifs, sites, gauge.peaks.ratios[:, order])


def _numbered(
    reported: list[Candidate], leaders: list[Candidate], kept: list[Candidate]
) -> tuple[Pattern, ...]:
    numbers = {leader: number for number, leader in enumerate(leaders, 1)}
    for each in reported:
        each.pattern = replace(each.pattern, motif=numbers.get(each.leader, 0))
    return tuple(each.pattern for each in kept)


def _logo(tiling: Tiling, index: int) -> Cluster:
    """Every place counts by its chance, so the logo is no sharper than the sites are."""
    pattern, dna = tiling.patterns[index], tiling.dna
    fitted = dna.refit(dna.seed(pattern.weights), tiling.draws(index), pattern.density, History())
    window = Motif.from_counts("", fitted.counts[:, :4] + dna.settings.pseudocount)
    core, gc = window.trimmed(*pattern.core), window.probabilities[:, 1:3].sum(axis=1).mean()
    return Cluster(0, core, 0, core.width, pattern.kind, float(gc))
