"""The grammar for other tools, and a clustering's classes in the place of its clusters."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pyBigWig

from thicweed_core.annotation.summary import called
from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.io.tsv import write_tsv
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.sequences.overlaps import regions_of

MATRIX, CONTRIBUTIONS = "motif_matrix.tsv", "contributions.bw"
_BATCH = 2000  # peaks
_MOST_NAMES, _LEAST_SHARE = 3, 0.05  # of a class, for a motif to name it


def export_grammar(clustering: Clustering, folder: Path) -> None:
    """Each motif's sites in each peak and, where peaks have places, each base's contribution."""
    if sites := clustering.occurrences:
        columns = {
            each.motif.id: np.bincount(
                sites.rows[sites.motifs == each.number], minlength=len(clustering.labels)
            )
            for each in clustering.motifs
        }
        write_tsv(folder / MATRIX, {"id": clustering.sequences.ids, **columns})
    regions = sorted((region, row) for row, region in regions_of(clustering.sequences).items())
    if not (regions and clustering.model and clustering.predictor):
        return
    from thicweed_core.analysis.grammar.contributions import contributions  # which imports numba

    ends: dict[str, int] = {}
    for region, _ in regions:
        ends[region.chrom] = max(ends.get(region.chrom, 0), region.end)
    with pyBigWig.open(str((folder / CONTRIBUTIONS).absolute()), "w") as track:
        track.addHeader([*ends.items()])
        reached = dict.fromkeys(ends, 0)  # where peaks overlap, the left one speaks
        for batch in (regions[i : i + _BATCH] for i in range(0, len(regions), _BATCH)):
            peaks = clustering.sequences.take(np.array([row for _, row in batch]))
            nats = contributions(clustering.model, clustering.predictor.regression, peaks)
            for (region, _), own in zip(batch, np.split(nats, peaks.offsets[1:-1]), strict=True):
                if (start := max(region.start, reached[region.chrom])) < region.end:
                    values = own[:: -1 if region.reverse else 1][start - region.start :].tolist()
                    track.addEntries(region.chrom, start, values=values, span=1, step=1)
                    reached[region.chrom] = region.end


def by_class(clustering: Clustering) -> Clustering:
    """Each class as a cluster, under the logo and the names of motifs that are commoner in it."""
    if clustering.classes is None or clustering.classes.max() < 2:
        raise InputError("these peaks fall into no classes. Leave out --by-class.")
    motifs, clusters = {each.motif.id: each for each in clustering.motifs}, []
    width = max(each.core.width for each in clustering.motifs)
    for number in range(1, clustering.classes.max() + 1):
        rows = [each for each in clustering.grammar.region_classes if each.class_ == number]
        folds = {each.motif: each.share / motifs[each.motif].share.estimate for each in rows}
        rows.sort(key=lambda each: -each.share * folds[each.motif])
        own = [motifs[each.motif] for each in rows]
        marks = (each.motif for each in rows if each.share > _LEAST_SHARE and folds[each.motif] > 1)
        names = [called(motifs[name]) for name in marks]
        core, label = own[0].core, ", ".join(names[:_MOST_NAMES]) or "few sites"
        start, logo = (width - core.width) // 2, np.full((width, 4), 0.25)
        logo[start : (end := start + core.width)] = core.probabilities
        motif = Motif(f"class_{number}", logo, rows[0].peaks)
        clusters.append(Cluster(number, motif, start, end, "motif", own[0].gc, label=label))
    labels, settings = clustering.classes, replace(clustering.settings, window=width)
    return replace(clustering, clusters=clusters, labels=labels, settings=settings)
