"""The atlas of a whole run, as a table and as a page. It reads only each summary.json."""

import math
import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from thicweed_core.annotation.summary import is_doubtful_fold, is_partner
from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import write_tsv
from thicweed_core.motifs.labels import is_named
from thicweed_core.report.digest import Digest, read_digest
from thicweed_core.report.display import Files, letter_heights
from thicweed_core.report.files import ATLAS_PAGE, ATLAS_TABLE, DATASET_PAGE
from thicweed_core.report.recurrence import Holding, Recurrence, find_recurrences
from thicweed_core.report.render import render

_COLUMNS = (
    *("dataset", "factor", "cell", "motif", "label", "own", "role", "peaks", "share"),
    *("enrichment", "q_value", "consensus", "clusters", "motif_datasets", "folder"),
)


def write_atlas(
    outdir: StrPath,
    summaries: Iterable[StrPath],
    *,
    simulated: bool = False,
    failed: Sequence[Mapping[str, str]] = (),
    report: bool = False,
) -> None:
    """Write atlas.tsv and atlas.html.

    `failed` has the name and cause of each missing data set. `report` says whether there is one to
    link.
    """
    outdir, datasets = Path(outdir), [read_digest(Path(path)) for path in summaries]
    motifs, files = find_recurrences(datasets), Files(outdir, ())
    rows = list(_rows(datasets, motifs))
    write_tsv(outdir / ATLAS_TABLE, {name: [row.get(name) for row in rows] for name in _COLUMNS})
    numbers = {dataset: number for number, dataset in enumerate(datasets)}
    render(
        outdir / ATLAS_PAGE,
        "atlas.html",
        files,
        datasets=datasets,
        recurring=sum(motif.datasets > 1 for motif in motifs),
        data={
            "datasets": [_shown_dataset(each, files) for each in datasets],
            "motifs": [_shown_motif(motif, numbers) for motif in motifs],
        },
        simulated=simulated,
        failed=failed,
        report=DATASET_PAGE * report,
    )


def _rows(datasets: Sequence[Digest], motifs: Sequence[Recurrence]) -> Iterator[dict[str, Any]]:
    """A data set's shares add up to 1 without its partners, as its last row has no motif."""
    rows: dict[Digest, list[dict[str, Any]]] = {dataset: [] for dataset in datasets}
    for motif in motifs:
        common = {"motif": motif.name, "motif_datasets": motif.datasets}
        for holding in motif.holdings:
            rows[holding.dataset].append(common | _row(holding))
    for dataset, own_rows in rows.items():
        own_rows.sort(key=lambda row: (row["role"], -row["peaks"]))
        if beside := dataset.answer.partner_only:
            own_rows.append({"role": "only a partner", "peaks": beside})
        for row in [*own_rows, {"role": "no motif", "peaks": dataset.answer.without_motif}]:
            yield row | {
                "dataset": dataset.name,
                "factor": dataset.factor or None,
                "cell": dataset.cell or None,
                "share": round(row["peaks"] / dataset.answer.peaks, 5),
                "folder": dataset.folder.name,
            }


def _row(holding: Holding) -> dict[str, Any]:
    leader = holding.leader
    return {
        "label": "; ".join(holding.labels) or None,
        "own": {True: "yes", False: "no", None: None}[leader.own],
        "role": "partner" if is_partner(leader) else "cluster",
        "peaks": holding.peaks,
        "enrichment": round(holding.enrichment, 2),
        "q_value": leader.q_value,
        "consensus": leader.core.consensus,
        # Spaces, because a spreadsheet reads 1,2 as a number.
        "clusters": " ".join(str(cluster.number) for cluster in holding.variants),
    }


def _shown_dataset(dataset: Digest, files: Files) -> dict[str, Any]:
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
    }


def _shown_motif(motif: Recurrence, numbers: Mapping[Digest, int]) -> dict[str, Any]:
    labels = Counter(label for holding in motif.holdings for label in holding.labels)
    own = {holding.dataset for holding in motif.holdings if holding.leader.own}
    return {
        "name": motif.name,
        "labels": [
            label for label, _ in labels.most_common() if label != motif.name and is_named(label)
        ],
        "consensus": motif.typical.core.consensus,
        "logo": letter_heights(motif.typical.core),
        "datasets": motif.datasets,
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
            ]
            for holding in motif.holdings
        ],
    }
