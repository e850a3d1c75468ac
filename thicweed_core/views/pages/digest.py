"""What a data set's folder holds beside its clustering: summary.json, its tracks and its genes.

The summary has the little that the atlas needs, so that it reads no table again.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from thicweed_core.annotation.effects import read_effects
from thicweed_core.annotation.families import DECIMALS
from thicweed_core.annotation.summary import Answer, has_share, holds_site, is_partner, name_of
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.io.files import safe_id, write_text
from thicweed_core.model.result import Cluster, motif_id
from thicweed_core.model.share import Share
from thicweed_core.views.pages.content import Results
from thicweed_core.views.pages.display import letter_heights
from thicweed_core.views.pages.files import DATASET_SUMMARY

_FACTS = [each.name for each in fields(Answer) if each.name != "motifs"]
# Of a motif. They are kept as text, since JSON has no word for infinity or NaN.
_FIGURES = ("enrichment", "control_share", "q_value", "share_in_repeats")
_WORDS = ("kind", "own", "ubiquitous", "number")
_TABLE = ".tsv.gz"


@dataclass(frozen=True, kw_only=True, eq=False)
class Digest:
    folder: Path
    name: str
    factor: str
    cell: str
    method: str
    methods: str  # the paragraph
    answer: Answer
    led: dict[str, list[int]]  # by the id of a motif, the numbers of its clusters
    unsorted: int = 0  # peaks in no motif's cluster
    tracks: dict[str, str] | None = None  # the kind of each, by name; None in an older file
    simulated: bool = False
    comparisons: Sequence[str] = ()  # the folders of those that it is in
    specific: list[dict[str, Any]] | None = None  # the first such motif, if any; None if not judged


def write_digest(path: Path, results: Results, methods: str, *, simulated: bool) -> None:
    source = results.source
    specific = [
        {"consensus": motif.consensus, "logo": letter_heights(motif), "score": standing.score}
        for motif, _, _, standing, _ in results.specific[:1]
    ]
    record = {
        "generator": "thicweed",
        "name": source.name,
        "factor": source.factor or results.answer.factor,
        "cell": source.cell,
        "method": results.record["settings"]["method"],
        "methods": methods,
        "tracks": dict(source.tracks),
        "simulated": simulated,
        "comparisons": list(source.comparisons),
        "specific": specific if results.is_assessed else None,
        "answer": {name: getattr(results.answer, name) for name in _FACTS},
        "motifs": [_described(each, results.clusters) for each in results.answer.motifs],
        "unsorted": results.size - sum(c.size for c in results.clusters if holds_site(c)),
    }
    write_text(path, json.dumps(record, separators=(",", ":")) + "\n")


def read_digest(path: Path) -> Digest:
    try:
        record = json.loads(path.read_bytes())
        facts = {name: fact for name, fact in record["answer"].items() if name in _FACTS}
        return Digest(
            folder=path.parent,
            answer=Answer(motifs=list(map(_cluster, record["motifs"])), **facts),
            led={each["id"]: each.get("clusters", []) for each in record["motifs"]},
            **{f.name: record[f.name] for f in fields(Digest) if f.name in {*record} - {"answer"}},
        )
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError("is missing or damaged. Remove it, and run again.", path) from None


def stored_summary(folder: Path) -> Digest | None:
    """None for a folder that the workflow did not write."""
    return read_digest(path) if (path := folder / DATASET_SUMMARY).is_file() else None


def stored_tracks(folder: Path) -> list[Track]:
    """In the panel's order. Each one's `path` is that of its table of signal."""
    summary = stored_summary(folder)
    kinds = summary.tracks if summary and summary.tracks is not None else _guessed_kinds(folder)
    tracks = [
        Track(name, kind, folder / "panel" / (safe_id(name) + _TABLE))
        for name, kind in kinds.items()
    ]
    return sorted(tracks, key=lambda track: list(KINDS).index(track.kind))


def stored_tss(folder: Path) -> Path | None:
    return path if (path := folder / "panel/tss.tsv").is_file() else None


def _guessed_kinds(folder: Path) -> dict[str, str]:
    """For folders that do not record their tracks. The kind, which sets only the colours, is told
    by the name.
    """
    names = sorted(path.name.removesuffix(_TABLE) for path in folder.glob(f"panel/*{_TABLE}"))
    if (folder / "effects.tsv").is_file():  # it spells them out, and omits tables of earlier runs
        effects = read_effects(folder / "effects.tsv")
        measures = (effect.measure for effect in effects if effect.source == "track")
        whole = (each.removesuffix(", sense").removesuffix(", antisense") for each in measures)
        names = [name for name in whole if safe_id(name) in names]
    return {name: next((k for k in KINDS if k in name.casefold()), "auto") for name in names}


def _described(cluster: Cluster, clusters: list[Cluster]) -> dict[str, Any]:
    is_found = cluster.motif.id == motif_id(cluster.number)
    leads = [(c.number, p.lead if is_found else p.number) for c in clusters for p in c.parts or [c]]
    return {
        "id": cluster.motif.id,
        "clusters": sorted({number for number, lead in leads if lead == cluster.number}),
        "group": 0 if is_partner(cluster) else cluster.group,
        "label": name_of(cluster),
        **{name: getattr(cluster, name) for name in _WORDS},
        **{name: str(getattr(cluster, name)) for name in _FIGURES},
        "peaks": cluster.size,
        "share": cluster.share if has_share(cluster) else None,
        "core": [0, cluster.core.width],
        "probabilities": cluster.core.probabilities.round(DECIMALS).tolist(),
    }


def _cluster(record: dict[str, Any]) -> Cluster:
    motif = Motif(record["id"], np.array(record["probabilities"]).reshape(-1, 4), record["peaks"])
    facts: dict[str, Any] = {name: record.get(name) for name in (*_WORDS, "group", "label")}
    facts |= {name: float(record[name]) for name in _FIGURES if record.get(name) is not None}
    (start, end), share = record["core"], Share(*record.get("share") or ())
    return Cluster(motif=motif, core_start=start, core_end=end, gc=math.nan, share=share, **facts)
