"""The atlas's files for programs: what each data set reports, what it holds, and the motifs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from thicweed_core.annotation.families import Family
from thicweed_core.annotation.summary import is_partner
from thicweed_core.io.files import replacing
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.io.tsv import MISSING, text_cells, write_tsv
from thicweed_core.results.folder import OWN
from thicweed_core.views.pages.digest import Digest
from thicweed_core.views.pages.prevalence import Prevalence
from thicweed_core.views.pages.recurrence import Holding, Recurrence

_COLUMNS = (
    *("dataset", "factor", "cell", "motif", "label", "own", "role", "peaks", "share"),
    *("enrichment", "q_value", "consensus", "clusters", "motif_datasets", "folder", "ubiquitous"),
)
_SHARE_COLUMNS = ("dataset", "motif", "share", "control_share", "reported", "peaks", "controls")


def write_reported(path: Path, datasets: Sequence[Digest], motifs: Sequence[Recurrence]) -> None:
    rows = list(_rows(datasets, motifs))
    write_tsv(path, {name: [row.get(name) for row in rows] for name in _COLUMNS})


def write_shares(
    path: Path,
    datasets: Sequence[Digest],
    motifs: Sequence[Recurrence],
    measured: Sequence[Prevalence],
) -> None:
    """A data set at a time, as there may be millions of rows. `motifs` are those measured."""
    names = text_cells([motif.family.name for motif in motifs])
    reporters = [{holding.dataset for holding in motif.holdings} for motif in motifs]
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as table:
        table.write("\t".join(_SHARE_COLUMNS) + "\n")
        for dataset, found in zip(datasets, measured, strict=True):
            start, end = text_cells([dataset.name])[0], f"{found.peaks}\t{found.controls}\n"
            shares = zip(found.shares.tolist(), found.control_shares.tolist(), strict=True)
            table.writelines(
                f"{start}\t{name}\t{ours:.4g}\t{f'{theirs:.4g}' if found.controls else MISSING}"
                f"\t{OWN[dataset in reporting]}\t{end}"
                for name, reporting, (ours, theirs) in zip(names, reporters, shares, strict=True)
            )


def write_catalogue(path: Path, families: Sequence[Family]) -> None:
    """MEME allows no space in a name."""
    motifs = [family.motif for family in families if not family.is_flat]
    write_meme(path, [replace(motif, id="_".join(motif.id.split())) for motif in motifs])


def _rows(datasets: Sequence[Digest], motifs: Sequence[Recurrence]) -> Iterator[dict[str, Any]]:
    """A data set's shares add up to 1 without its partners, as its last row has no motif."""
    rows: dict[Digest, list[dict[str, Any]]] = {dataset: [] for dataset in datasets}
    for motif in motifs:
        common = {"motif": motif.family.name, "motif_datasets": len(motif.family.datasets)}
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
        "own": OWN[leader.own],
        "role": "partner" if is_partner(leader) else "cluster",
        "peaks": holding.peaks,
        "enrichment": round(holding.enrichment, 2),
        "q_value": leader.q_value,
        "consensus": leader.core.consensus,
        # Spaces, because a spreadsheet reads 1,2 as a number.
        "clusters": " ".join(str(cluster.number) for cluster in holding.variants),
        "ubiquitous": OWN[leader.ubiquitous],
    }
