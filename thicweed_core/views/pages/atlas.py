"""The atlas of a whole run: the motifs that each data set reports, and how common all are in it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from thicweed_core.annotation.families import Family
from thicweed_core.annotation.summary import is_doubtful
from thicweed_core.base.errors import StrPath
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.motifs.labels import is_named
from thicweed_core.views.pages import prevalence
from thicweed_core.views.pages.atlas_tables import write_reported, write_shares
from thicweed_core.views.pages.digest import Digest, read_digest
from thicweed_core.views.pages.display import Files, letter_heights
from thicweed_core.views.pages.files import (
    ATLAS_MOTIFS,
    ATLAS_PAGE,
    ATLAS_SHARES,
    ATLAS_TABLE,
    DATASET_PAGE,
)
from thicweed_core.views.pages.prevalence import Prevalence
from thicweed_core.views.pages.recurrence import Holding, catalogue_of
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
    catalogue = catalogue_of(datasets, controls or [None] * len(datasets))
    clear, files = [each for each in catalogue.holdings if not each.is_flat], Files(outdir, ())
    write_reported(outdir / ATLAS_TABLE, catalogue)
    write_shares(outdir / ATLAS_SHARES, catalogue)
    write_meme(outdir / ATLAS_MOTIFS, [family.motif for family in clear])
    columns = [f for f in list(catalogue.holdings)[: prevalence.MOST_MEASURED] if not f.is_flat]
    numbers = {dataset: number for number, dataset in enumerate(datasets)}
    render(
        outdir / ATLAS_PAGE,
        "atlas.html",
        files,
        datasets=datasets,
        recurring=sum(len(each) > 1 for each in catalogue.holdings.values()),
        data={
            "datasets": [
                _shown_dataset(dataset, [measured[family] for family in columns], files)
                for dataset, measured in catalogue.measured.items()
            ],
            "motifs": [
                _shown_motif(*each, columns, numbers) for each in catalogue.holdings.items()
            ],
        },
        scan=prevalence,
        simulated=simulated,
        failed=failed,
        report=DATASET_PAGE * report,
    )


def _shown_dataset(dataset: Digest, measured: list[Prevalence], files: Files) -> dict[str, Any]:
    return {
        "name": dataset.name,
        "factor": dataset.factor,
        "cell": dataset.cell,
        "page": files.link(dataset.folder / DATASET_PAGE),
        "peaks": dataset.answer.peaks,
        "own_word": dataset.answer.own_word,
        "controls": dataset.answer.controls,
        "comparisons": [
            (name, files.link(dataset.folder.parent / "comparisons" / name / DATASET_PAGE))
            for name in dataset.comparisons
        ],
        "specific": dataset.specific,
        "shares": _packed([each.share for each in measured]),
    }


def _packed(shares: Sequence[Sequence[float]]) -> str:
    """Thousandths, each as two digits of base 36."""
    digits = np.divmod(np.rint(1000 * np.ravel(shares)).astype(int), len(_DIGITS))
    return _DIGITS[np.column_stack(digits)].tobytes().decode()


def _shown_motif(
    family: Family, holdings: list[Holding], columns: list[Family], numbers: Mapping[Digest, int]
) -> dict[str, Any]:
    """`columns` are the families that were measured everywhere."""
    labels = Counter(label for holding in holdings for label in holding.labels)
    return {
        "name": family.name,
        "labels": [
            label for label, _ in labels.most_common() if label != family.name and is_named(label)
        ],
        "consensus": family.typical.core.consensus,
        "logo": letter_heights(family.typical.core),
        "column": columns.index(family) if family in columns else None,
        # Lists, since names in each of many thousands would double the page.
        "holdings": [
            [
                numbers[holding.dataset],
                [_known(each, 5) for each in holding.share],
                holding.leader.own,
                not holding.clusters,
                _known(min(holding.leader.enrichment, 1e6), 2),
                holding.leader.label,
                letter_heights(holding.leader.core),
                holding.leader.motif.id,
                is_doubtful(holding.leader),
                [variant.core.consensus for variant in holding.variants],
                holding.leader.ubiquitous,
            ]
            for holding in holdings
        ],
    }


def _known(number: float, decimals: int) -> float | None:
    return None if math.isnan(number) else round(number, decimals)
