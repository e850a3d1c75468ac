"""The tables of a comparison's folder. docs/outputs.md describes each."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from thicweed_core.analysis.comparison.files import BEDS
from thicweed_core.analysis.comparison.result import Base, Comparison, PeakClass, Share, best_scores
from thicweed_core.io.files import checksum, safe_id, write_text
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.io.tsv import MISSING, Columns, write_tsv
from thicweed_core.results.folder import write_record
from thicweed_core.results.grammar import write_rows


def write_tables(comparison: Comparison, classes: list[PeakClass], folder: Path) -> None:
    write_rows(folder / "shares.tsv", Share._fields, comparison.shares)
    write_rows(folder / "bases.tsv", Base._fields, comparison.bases)
    _write_classes(comparison, classes, folder / "classes.tsv")
    _write_members(comparison, folder / "members.tsv")
    _write_beds(comparison, classes, folder)
    write_meme(folder / "cores.meme", [each.core for each in comparison.clusters])
    compared = [
        {"name": each.name, "condition": each.condition, "peaks": each.size}
        | {"sha256": checksum(each.folder / "sequences.fa")}
        for each in comparison.experiments
    ]
    write_record(folder, {"compared": compared, "notes": comparison.notes})


def bed_name(peaks: PeakClass) -> str:
    return f"{BEDS}/{safe_id(peaks.experiment.name)}.{peaks.name}.bed"


def signal_names(classes: list[PeakClass]) -> list[str]:
    return list(dict.fromkeys(name for each in classes for name in each.signals))


def _write_classes(comparison: Comparison, classes: list[PeakClass], path: Path) -> None:
    signals = signal_names(classes)
    names = ["dataset", "class", "peaks", "with_site", "site_score"]
    names += [each.motif.id for each in comparison.clusters] + [f"median_{s}" for s in signals]
    rows = [
        (
            *(each.experiment.name, each.name, len(each.rows), each.with_site, each.site_score),
            *(*each.shares, *map(each.signals.get, signals)),
        )
        for each in classes
    ]
    write_rows(path, names, rows)


def _write_members(comparison: Comparison, path: Path) -> None:
    experiments, sites = comparison.experiments, comparison.sites
    ids = [id for each in experiments for id in each.clustering.sequences.ids]
    names = np.repeat([each.name for each in experiments], [each.size for each in experiments])
    columns: Columns = {
        "dataset": names[sites.rows],
        "id": [str(ids[row]) for row in sites.rows.tolist()],
        "motif": [f"cluster_{number}" for number in sites.motifs.tolist()],
        "start": sites.starts,
        "end": sites.ends,
        "strand": np.where(sites.reverse, "-", "+"),
        "score": sites.scores.round(2),
    }
    write_tsv(path, columns)


def _write_beds(comparison: Comparison, classes: list[PeakClass], folder: Path) -> None:
    """BED6 with the peak's clusters as its name, then its best site's score and its strength."""
    held, best = defaultdict(list), best_scores(comparison)
    for row, motif in zip(comparison.sites.rows.tolist(), comparison.sites.motifs, strict=True):
        held[row].append(f"cluster_{motif}")
    for each in classes:
        strengths, lines = each.experiment.strengths, []
        first = comparison.rows_of(each.experiment)[0]
        for row in each.rows.tolist():
            chrom, start, end, _ = comparison.regions[row]
            strength = np.nan if strengths is None else strengths[row - first]
            numbers = f"{best[row]:.2f}\t{strength:g}".replace("nan", MISSING)
            name = ",".join(held[row]) or "none"
            lines.append(f"{chrom}\t{start}\t{end}\t{name}\t0\t.\t{numbers}\n")
        write_text(folder / bed_name(each), "".join(lines))
