"""The atlas of a whole run: the motifs that each data set reports, and how common all are in it."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from thicweed_core.annotation.families import Family, group_families
from thicweed_core.annotation.summary import is_doubtful
from thicweed_core.base.errors import StrPath
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.io.tsv import columns_of, write_dicts, write_tsv
from thicweed_core.model.result import Cluster
from thicweed_core.model.share import Share
from thicweed_core.motifs.labels import is_named
from thicweed_core.results.folder import OWN, REPORT
from thicweed_core.views.pages import prevalence
from thicweed_core.views.pages.digest import Digest, read_digest
from thicweed_core.views.pages.display import Files, letter_heights
from thicweed_core.views.pages.files import ATLAS_PAGE
from thicweed_core.views.pages.prevalence import Prevalence, measure
from thicweed_core.views.pages.render import render

_SHARES = ("share", "share_low", "share_high")
_REPORTED = (
    *("dataset", "factor", "cell", "motif", "id", "label", "own", "role", "peaks", *_SHARES),
    *("enrichment", "q_value", "consensus", "found", "clusters", "motif_datasets", "folder"),
    "ubiquitous",
)
_MEASURED = ("dataset", "motif", "id", *_SHARES, "control_share", "reported", "peaks", "controls")
_SHOWN = (*_SHARES, "own", "role", "enrichment", "label", "found", "ubiquitous")  # in atlas.js
_DIGITS = np.frombuffer(b"0123456789abcdefghijklmnopqrstuvwxyz", np.uint8)

Row = dict[str, Any]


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
    outdir, files = Path(outdir), Files(Path(outdir), ())
    datasets = {str(number): read_digest(Path(path)) for number, path in enumerate(summaries)}
    families = group_families({key: dataset.answer.motifs for key, dataset in datasets.items()})
    measured = measure(families, {key: each.folder for key, each in datasets.items()}, controls)
    columns = [f for f in families[: prevalence.MOST_MEASURED] if not f.is_flat]
    rows: dict[str, list[Row]] = {key: [] for key in datasets}
    motifs = [_shown_motif(family, columns) for family in families]
    for family, motif in zip(families, motifs, strict=True):
        for key, variants in family.variants.items():
            rows[key].append(row := _row(family, variants, datasets[key], measured[key]))
            motif["holdings"].append([int(key), *_shown_row(row, variants)])
    _write_reported(outdir / "atlas.tsv", datasets, rows)
    _write_measured(outdir / "atlas_shares.tsv", datasets, measured)
    write_meme(outdir / "atlas.meme", [f.motif for f in families if not f.is_flat])
    shown = [
        _shown_dataset(dataset, [measured[key][family].share for family in columns], files)
        for key, dataset in datasets.items()
    ]
    render(
        outdir / ATLAS_PAGE,
        "atlas.html",
        files,
        datasets=list(datasets.values()),
        recurring=sum(len(family.variants) > 1 for family in families),
        data={"datasets": shown, "motifs": motifs},
        scan=prevalence,
        simulated=simulated,
        failed=failed,
        report=REPORT * report,
    )


def _row(
    family: Family, variants: list[Cluster], dataset: Digest, measured: Mapping[Family, Prevalence]
) -> Row:
    """What one data set found of a family. The first of the `variants` stands for all."""
    leader, share = variants[0], measured[family].share if family in measured else Share()
    clusters = sorted({number for each in variants for number in dataset.led[each.motif.id]})
    return {name: round(each, 5) for name, each in zip(_SHARES, share, strict=True)} | {
        "motif": family.name,
        "id": family.id,
        "motif_datasets": len(family.variants),
        "label": "; ".join(dict.fromkeys(each.label for each in variants if each.label)) or None,
        "own": OWN[leader.own],
        "role": "cluster" if clusters else "partner",
        "peaks": round(share.estimate * dataset.answer.peaks) if family in measured else None,
        "enrichment": round(leader.enrichment, 2),
        "q_value": leader.q_value,
        "consensus": leader.core.consensus,
        "found": " ".join(each.motif.id for each in variants),
        "clusters": " ".join(map(str, clusters)) or None,  # a spreadsheet reads 1,2 as a number
        "ubiquitous": OWN[leader.ubiquitous],
    }


def _write_reported(path: Path, datasets: Mapping[str, Digest], rows: dict[str, list[Row]]) -> None:
    table = []
    for key, each in datasets.items():
        about = {"dataset": each.name, "factor": each.factor or None, "cell": each.cell or None}
        share = round(each.unsorted / each.answer.peaks, 5)
        rows[key].sort(key=lambda row: -(row["peaks"] or 0))
        rest = {"role": "no motif", "peaks": each.unsorted, "share": share}
        table += [row | about | {"folder": each.folder.name} for row in [*rows[key], rest]]
    write_dicts(path, _REPORTED, table)


def _write_measured(
    path: Path, datasets: Mapping[str, Digest], measured: prevalence.Measured
) -> None:
    rows = [
        (
            *(dataset.name, family.name, family.id, *(round(each, 5) for each in (*share, usual))),
            *(OWN[key in family.variants], *sizes),
        )
        for key, dataset in datasets.items()
        for family, (share, usual, *sizes) in measured[key].items()
    ]
    write_tsv(path, columns_of(_MEASURED, rows))


def _shown_dataset(dataset: Digest, shares: list[Share], files: Files) -> Row:
    """The shares go as thousandths, each in two digits of base 36."""
    digits = np.divmod(np.rint(1000 * np.ravel(shares)).astype(int), len(_DIGITS))
    compared = dataset.folder.parent / "comparisons"
    return {name: getattr(dataset, name) for name in ("name", "factor", "cell", "specific")} | {
        **{name: getattr(dataset.answer, name) for name in ("peaks", "own_word", "controls")},
        "page": files.link(dataset.folder / REPORT),
        "comparisons": [
            (name, files.link(compared / name / REPORT)) for name in dataset.comparisons
        ],
        "shares": _DIGITS[np.column_stack(digits)].tobytes().decode(),
    }


def _shown_motif(family: Family, columns: list[Family]) -> Row:
    """`columns` are the families that were measured everywhere."""
    labels = Counter(each.label for _, each in family.members if is_named(each.label))
    return {
        "name": family.name,
        "labels": [label for label, _ in labels.most_common() if label != family.name],
        "consensus": family.typical.core.consensus,
        "logo": letter_heights(family.typical.core),
        "column": columns.index(family) if family in columns else None,
        "holdings": [],
    }


def _shown_row(row: Row, variants: list[Cluster]) -> list[Any]:
    """A list, since names in each of many thousands would double the page."""
    cells = (min(cell, 1e6) if isinstance(cell, float) else cell for cell in map(row.get, _SHOWN))
    return [
        *(None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells),
        *(letter_heights(variants[0].core), is_doubtful(variants[0])),
        [each.core.consensus for each in variants],
    ]
