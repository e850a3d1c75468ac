"""Score variants by every data set of a study, and give each one verdict."""

import json
import pickle
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

import numpy as np

from thicweed_core.analysis.prediction.alleles import CHANGES, AlleleScorer, allele_columns
from thicweed_core.analysis.prediction.contexts import OF_ALLELE, Context, chromosome_of
from thicweed_core.analysis.prediction.fitted import fitted_of
from thicweed_core.analysis.prediction.lanes import Numbers
from thicweed_core.base.parallel import Workers
from thicweed_core.base.regions import split_region
from thicweed_core.base.statistics import benjamini_hochberg
from thicweed_core.io.tsv import Columns, columns_of, read_tsv, write_batches
from thicweed_core.model.repeats import MOTIF
from thicweed_core.results.folder import OWN
from thicweed_core.sequences.overlaps import touches

LEADING = 300  # verdicts that are kept for the page
CHANCE = 0.05  # the p-value, over all data sets, that a change outside peaks needs for a verdict

_SCORES = ("change", "effect", "p_value", "cluster", "label", "site", "strand", "site_effect")
_DETAIL = ("dataset", "factor", "cell", "in_peak", *_SCORES[:5], "own", *_SCORES[5:], "family")
_OF_SITE = ("family", "change", "effect", "site_effect", "dataset")
_VERDICT = (*_OF_SITE, "own_peak", "peaks", "p_value")

Cells = dict[str, Any]


class Dataset:
    def __init__(self, folder: Path, atlas: Columns, max_p: float | None) -> None:
        fitted, summary = fitted_of(folder), folder / "summary.json"
        known = json.loads(summary.read_bytes()) if summary.is_file() else {}
        self.names = {
            "dataset": known.get("name", folder.name),
            "factor": known.get("factor", fitted.factor) or None,
            "cell": known.get("cell") or None,
        }
        has_motif = any(each.kind == MOTIF for each in fitted.motifs)
        self.scorer = AlleleScorer(fitted, max_p) if has_motif else None
        families = {each.motif.id: each.label or each.core.consensus for each in fitted.motifs}
        for row, found in enumerate(atlas.get("found", ())):
            if atlas["folder"][row] == folder.name:
                families |= dict.fromkeys(found.split(), atlas["motif"][row])
        self.motifs = {
            each.motif.id: {"own": OWN[each.own], "family": families[each.motif.id]}
            for each in fitted.motifs
        }
        self.own_families = {families[each.motif.id] for each in fitted.motifs if each.own}
        self.peaks = _peaks(folder / "peaks.tsv")

    def details(self, batch: list[Context], spans: dict[str, Numbers]) -> dict[int, Cells]:
        """By row, of the alleles that touch a site or lie in a peak."""
        columns = allele_columns(self.scorer, batch) if self.scorer else {}
        unknown, in_peak = np.full(len(batch), None), np.full(len(batch), None)
        for chrom, (rows, starts, ends) in spans.items() if self.peaks else ():
            peaks = self.peaks.get(chromosome_of(chrom, self.peaks), np.zeros((0, 2), int))
            in_peak[rows] = touches(starts, ends, peaks)
        at_site = np.isin(columns.get("change", unknown), CHANGES[1:])
        rows = np.flatnonzero(in_peak.astype(bool) | at_site).tolist()
        scores = [columns.get(name, unknown)[rows].tolist() for name in _SCORES]
        found = {}
        for row, *cells in zip(rows, *scores, strict=True):
            found[row] = dict(zip(_SCORES, cells, strict=True), in_peak=OWN[in_peak[row]])
            found[row] |= self.names | self.motifs.get(found[row]["cluster"], {"family": None})
        return found


class Verdict(NamedTuple):
    cells: Cells
    context: Context
    source: Dataset  # whose model says so
    number: int  # of its row


class Study:
    def __init__(self, folders: Sequence[Path], max_p: float | None) -> None:
        path = folders[0].with_name("atlas.tsv")
        atlas = read_tsv(path) if path.is_file() else {}
        self.datasets = [Dataset(folder, atlas, max_p) for folder in sorted(folders)]
        self.scorers = [each.scorer for each in self.datasets if each.scorer]
        flanks = [(each.flank, each.least_flank) for each in self.scorers] or [(1, 1)]
        self.flanks = max(flanks)[0], min(least for _, least in flanks)
        self.changes = Counter[str]()
        self.leading: list[Verdict] = []

    def write(
        self, batches: Iterable[list[Context]], verdicts: Path, details: Path, workers: Workers
    ) -> None:
        """Then `changes` counts the verdicts, and `leading` has those with the best evidence."""
        tests = []

        def tables(spill: IO[bytes]) -> Iterator[Columns]:
            for batch in batches:
                long, short = self._tables(batch, workers)
                tests.append(np.array([short["p_value"], list(map(bool, short["peaks"]))], float))
                pickle.dump(short, spill)
                yield long

        with TemporaryFile() as spill:  # q-values have to wait for the last allele
            write_batches(details, tables(spill))
            p_values, in_peak = np.hstack(tests)
            q_values = np.empty(len(p_values))
            for group in (in_peak == 0, in_peak == 1):
                q_values[group] = benjamini_hochberg(p_values[group])
            parts = np.split(q_values, np.cumsum([each.shape[1] for each in tests[:-1]], dtype=int))
            spill.seek(0)
            write_batches(verdicts, (pickle.load(spill) | {"q_value": part} for part in parts))
        for each in self.leading:
            each.cells["q_value"] = q_values[each.number]
        self.leading.sort(key=lambda each: each.cells["q_value"])  # ties stay by tier and p-value
        del self.leading[LEADING:]

    def _tables(self, batch: list[Context], workers: Workers) -> tuple[Columns, Columns]:
        spans, found = defaultdict(list), defaultdict[int, dict[Dataset, Cells]](dict)
        for row, (_, ref, _, chrom, position) in enumerate(each.allele for each in batch):
            spans[chrom].append((row, position - 1, position - 1 + len(ref)))
        placed = {chrom: np.array(own).T for chrom, own in spans.items() if chrom}
        scored = workers.map(lambda each: each.details(batch, placed), self.datasets)
        for dataset, details in zip(self.datasets, scored, strict=True):
            for row, cells in details.items():
                found[row][dataset] = cells
        long, short = [], []
        for row, context in enumerate(batch):
            given, (cells, source) = context.cells, self._verdict(context.status, found[row])
            long += [(*given, *map(each.get, _DETAIL)) for each in found[row].values() or [{}]]
            short.append((*given, *map(cells.get, _VERDICT)))
            if source:
                self.leading.append(Verdict(cells, context, source, self.changes.total()))
            self.changes[cells.get("change", "")] += 1
        self.leading.sort(key=lambda each: (_tier(each), each.cells["p_value"]))
        tiers = groupby(self.leading, _tier)
        self.leading = [each for _, tier in tiers for each in islice(tier, LEADING)]
        return columns_of(OF_ALLELE + _DETAIL, long), columns_of(OF_ALLELE + _VERDICT, short)

    def _verdict(self, status: str, found: dict[Dataset, Cells]) -> tuple[Cells, Dataset | None]:
        peaks = [each for each, cells in found.items() if cells["in_peak"] == OWN[True]]
        changed = [each for each, cells in found.items() if cells["change"] in CHANGES[2:]]

        def corrected(each: Dataset) -> float:
            """The data sets that have a peak there share half of Bonferroni's allowance."""
            weight = 1 / len(self.scorers) + (each in peaks) / max(len(peaks), 1)
            return found[each]["p_value"] * (1 + bool(peaks)) / weight

        # Among many models, most changes touch some site. That alone is no evidence.
        changed = [each for each in changed if each in peaks or corrected(each) <= CHANCE]
        best, cells = None, {"change": "none", "p_value": 1.0} if status == "scored" else {}
        if changed := sorted(changed, key=corrected):
            family, effect = (found[changed[0]][name] for name in ("family", "effect"))
            owners = [each for each in self.datasets if family in each.own_families]
            agreeing = (d for d in changed if found[d]["effect"] * effect > 0 and d in owners)
            best = next((d for d in agreeing if found[d]["family"] == family), changed[0])
            cells = found[best] | {"p_value": min(corrected(changed[0]), 1.0)}
            is_known = cells["in_peak"] != OWN[None] and any(each.peaks for each in owners)
            cells["own_peak"] = OWN[not {*owners}.isdisjoint(peaks) if is_known else None]
            peaks.sort(key=lambda each: each not in owners)
        return cells | {"peaks": "; ".join(d.names["dataset"] for d in peaks) or None}, best


def _tier(verdict: Verdict) -> tuple[bool, bool]:
    return verdict.cells["own_peak"] != OWN[True], not verdict.cells["peaks"]


def _peaks(path: Path) -> dict[str, Numbers]:
    """By chromosome, the start and end of every peak, as it was called and as it was cut."""
    table = read_tsv(path) if path.is_file() else {}
    spans = defaultdict[str, list[tuple[int, int]]](list)
    columns = (table.get(key, ()) for key in ("chrom", "start", "end", "id"))
    for chrom, start, end, name in zip(*columns, strict=True):
        if start.isdecimal():
            spans[chrom].append((int(start), int(end)))
        if region := split_region(name):
            spans[chrom if start.isdecimal() else region.chrom].append(region[1:3])
    return {chrom: np.array(sorted(own)) for chrom, own in spans.items()}
