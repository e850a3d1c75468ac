"""The atlas of a whole run: the motifs that each data set reports, and how common all are in it."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.summary import is_doubtful_fold, is_partner
from thicweed_core.base.errors import StrPath
from thicweed_core.motifs.labels import is_named
from thicweed_core.views.pages import prevalence
from thicweed_core.views.pages.atlas_tables import write_catalogue, write_reported, write_shares
from thicweed_core.views.pages.digest import Digest, read_digest
from thicweed_core.views.pages.display import Files, letter_heights
from thicweed_core.views.pages.files import (
    ATLAS_MOTIFS,
    ATLAS_PAGE,
    ATLAS_SHARES,
    ATLAS_TABLE,
    DATASET_PAGE,
)
from thicweed_core.views.pages.prevalence import Gauge, Prevalence, measurable
from thicweed_core.views.pages.recurrence import Recurrence, find_recurrences
from thicweed_core.views.pages.render import render

_DIGITS = np.frombuffer(b"0123456789abcdefghijklmnopqrstuvwxyz", np.uint8)


def write_atlas(
    outdir: StrPath,
    summaries: Iterable[StrPath],
    *,
    controls: Sequence[StrPath | None] = (),
    simulated: bool = False,
    failed: Sequence[Mapping[str, str]] = (),
    report: bool = False,
) -> None:
    """Write the atlas's page, its two tables and its motifs.

    `controls` has each data set's FASTA file of them, if any. `failed` has the name and cause of
    each missing data set. `report` says whether there is one to link.
    """
    outdir, datasets = Path(outdir), [read_digest(Path(path)) for path in summaries]
    motifs, files = find_recurrences(datasets), Files(outdir, ())
    families = [motif.family for motif in motifs]
    columns = {family: column for column, family in enumerate(measurable(families))}
    gauge, folders = Gauge(list(columns)), [dataset.folder for dataset in datasets]
    measured = list(map(gauge.measure, folders, controls or [None] * len(folders)))
    write_reported(outdir / ATLAS_TABLE, datasets, motifs)
    write_shares(
        outdir / ATLAS_SHARES, datasets, [m for m in motifs if m.family in columns], measured
    )
    write_catalogue(outdir / ATLAS_MOTIFS, families)
    numbers = {dataset: number for number, dataset in enumerate(datasets)}
    render(
        outdir / ATLAS_PAGE,
        "atlas.html",
        files,
        datasets=datasets,
        recurring=sum(len(family.datasets) > 1 for family in families),
        data={
            "datasets": [
                _shown_dataset(*each, files) for each in zip(datasets, measured, strict=True)
            ],
            "motifs": [_shown_motif(m, columns.get(m.family), numbers) for m in motifs],
        },
        scan=prevalence,
        simulated=simulated,
        failed=failed,
        report=DATASET_PAGE * report,
    )


def _shown_dataset(dataset: Digest, measured: Prevalence, files: Files) -> dict[str, Any]:
    return {
        "name": dataset.name,
        "factor": dataset.factor,
        "cell": dataset.cell,
        "page": files.link(dataset.folder / DATASET_PAGE),
        "peaks": dataset.answer.peaks,
        "own": dataset.answer.own,
        "own_word": dataset.answer.own_word,
        "other": dataset.answer.other,
        "partner_only": dataset.answer.partner_only,
        "none": dataset.answer.without_motif,
        "beyond_chance": dataset.answer.beyond_chance,
        "controls": dataset.answer.controls,
        "specific": dataset.specific,
        "shares": _packed(measured.shares),
        "control_shares": _packed(measured.control_shares) if measured.controls else "",
    }


def _packed(shares: NDArray[np.float64]) -> str:
    """Thousandths, each as two digits of base 36."""
    digits = np.divmod(np.rint(1000 * shares).astype(int), len(_DIGITS))
    return _DIGITS[np.column_stack(digits)].tobytes().decode()


def _shown_motif(
    motif: Recurrence, column: int | None, numbers: Mapping[Digest, int]
) -> dict[str, Any]:
    """`column` is its place among the measured ones."""
    family = motif.family
    labels = Counter(label for holding in motif.holdings for label in holding.labels)
    own = {holding.dataset for holding in motif.holdings if holding.leader.own}
    return {
        "name": family.name,
        "labels": [
            label for label, _ in labels.most_common() if label != family.name and is_named(label)
        ],
        "consensus": family.typical.core.consensus,
        "logo": letter_heights(family.typical.core),
        "datasets": len(family.datasets),
        "column": column,
        "own": len(own),
        "share": round(statistics.median(holding.share for holding in motif.holdings), 5),
        # Lists, since names in each of many thousands would double the page.
        "holdings": [
            [
                numbers[holding.dataset],
                holding.peaks,
                holding.leader.own,
                is_partner(holding.leader),
                None if math.isnan(holding.enrichment) else round(min(holding.enrichment, 1e6), 2),
                holding.leader.label,
                len(holding.variants),
                letter_heights(holding.leader.core),
                holding.leader.number,
                is_doubtful_fold(holding.enrichment),
                [variant.core.consensus for variant in holding.variants],
                holding.leader.ubiquitous,
            ]
            for holding in motif.holdings
        ],
    }
