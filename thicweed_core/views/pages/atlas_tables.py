"""The atlas's files for programs: what each data set reports, and what it holds."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from thicweed_core.io.tsv import write_tsv
from thicweed_core.results.folder import OWN
from thicweed_core.views.pages.digest import Digest
from thicweed_core.views.pages.recurrence import Catalogue, Holding

_SHARES = ("share", "share_low", "share_high")
_COLUMNS = (
    *("dataset", "factor", "cell", "motif", "id", "label", "own", "role", "peaks", *_SHARES),
    *("enrichment", "q_value", "consensus", "found", "clusters", "motif_datasets", "folder"),
    "ubiquitous",
)
_MEASURED = ("dataset", "motif", "id", *_SHARES, "control_share", "reported", "peaks", "controls")


def write_reported(path: Path, catalogue: Catalogue) -> None:
    rows = list(_rows(catalogue))
    write_tsv(path, {name: [row.get(name) for row in rows] for name in _COLUMNS})


def write_shares(path: Path, catalogue: Catalogue) -> None:
    reporters = {family: {h.dataset for h in each} for family, each in catalogue.holdings.items()}
    rows = [
        (
            *(dataset.name, family.name, family.id, *(round(each, 5) for each in (*share, usual))),
            *(OWN[dataset in reporters[family]], *sizes),
        )
        for dataset, measured in catalogue.measured.items()
        for family, (share, usual, *sizes) in measured.items()
    ]
    write_tsv(path, {name: [row[i] for row in rows] for i, name in enumerate(_MEASURED)})


def _rows(catalogue: Catalogue) -> Iterator[dict[str, Any]]:
    rows: dict[Digest, list[dict[str, Any]]] = {dataset: [] for dataset in catalogue.measured}
    for family, holdings in catalogue.holdings.items():
        common = {"motif": family.name, "id": family.id, "motif_datasets": len(holdings)}
        for holding in holdings:
            rows[holding.dataset].append(common | _row(holding))
    for dataset, own_rows in rows.items():
        own_rows.sort(key=lambda row: -(row["peaks"] or 0))
        share = round(dataset.unsorted / dataset.answer.peaks, 5)
        for row in [*own_rows, {"role": "no motif", "peaks": dataset.unsorted, "share": share}]:
            yield row | {
                "dataset": dataset.name,
                "factor": dataset.factor or None,
                "cell": dataset.cell or None,
                "folder": dataset.folder.name,
            }


def _row(holding: Holding) -> dict[str, Any]:
    leader, peaks = holding.leader, holding.share.estimate * holding.dataset.answer.peaks
    return {
        "label": "; ".join(holding.labels) or None,
        "own": OWN[leader.own],
        "role": "cluster" if holding.clusters else "partner",
        "peaks": None if math.isnan(peaks) else round(peaks),
        **{name: round(each, 5) for name, each in zip(_SHARES, holding.share, strict=True)},
        "enrichment": round(leader.enrichment, 2),
        "q_value": leader.q_value,
        "consensus": leader.core.consensus,
        "found": " ".join(each.motif.id for each in holding.variants),
        # Spaces, because a spreadsheet reads 1,2 as a number.
        "clusters": " ".join(map(str, holding.clusters)) or None,
        "ubiquitous": OWN[leader.ubiquitous],
    }
