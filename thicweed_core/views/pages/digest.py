"""summary.json: the little that the atlas needs of a data set, so that it reads no table again."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from thicweed_core.annotation.families import DECIMALS
from thicweed_core.annotation.summary import Answer, has_share, holds_site, is_partner, name_of
from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.io.files import write_text
from thicweed_core.model.result import Cluster, Share, motif_id
from thicweed_core.results.specific import SpecificRow
from thicweed_core.views.pages.content import Results
from thicweed_core.views.pages.display import letter_heights

_FLANK = 4  # columns kept on each side of a core
_FACTS = ("peaks", "factor", "controls", "applied", "against")  # of an `Answer`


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
    unsorted: int  # peaks in no motif's cluster
    tracks: dict[str, str] | None = None  # the kind of each, by name; None in an older file
    simulated: bool = False
    comparisons: Sequence[str] = ()  # the folders of those that it is in
    specific: list[dict[str, Any]] | None = None  # the first such motif, if any; None if not judged

    @property
    def motifs(self) -> list[Cluster]:
        return self.answer.motifs


def write_digest(path: Path, results: Results, methods: str, *, simulated: bool) -> None:
    source = results.source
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
        "specific": list(map(_specific, results.specific[:1])) if results.is_assessed else None,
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
            **{key: record[key] for key in ("name", "factor", "cell", "method", "methods")},
            answer=Answer(motifs=list(map(_cluster, record["motifs"])), **facts),
            led={each["id"]: each.get("clusters", []) for each in record["motifs"]},
            unsorted=record.get("unsorted", 0),
            specific=record.get("specific"),
            comparisons=record.get("comparisons", ()),
            tracks=record.get("tracks"),
            simulated=record.get("simulated", False),
        )
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError("is missing or damaged. Remove it, and run again.", path) from None


def _specific(row: SpecificRow) -> dict[str, Any]:
    logo = {"consensus": row.motif.consensus, "logo": letter_heights(row.motif)}
    return logo | {"score": row.standing.score}


def _described(cluster: Cluster, clusters: list[Cluster]) -> dict[str, Any]:
    is_found = cluster.motif.id == motif_id(cluster.number)
    leads = [(c.number, p.lead if is_found else p.number) for c in clusters for p in c.parts or [c]]
    first = max(cluster.core_start - _FLANK, 0)
    columns = cluster.motif.trimmed(first, cluster.core_end + _FLANK).probabilities
    return {
        "id": cluster.motif.id,
        "number": cluster.number,
        "clusters": sorted({number for number, lead in leads if lead == cluster.number}),
        "group": 0 if is_partner(cluster) else cluster.group,
        "label": name_of(cluster),
        "kind": cluster.kind,
        "own": cluster.own,
        "ubiquitous": cluster.ubiquitous,
        "peaks": cluster.size,
        "share": cluster.share if has_share(cluster) else None,
        # As text, since JSON has no word for infinity.
        "enrichment": None if math.isnan(cluster.enrichment) else str(cluster.enrichment),
        "control_share": None if math.isnan(cluster.control_share) else cluster.control_share,
        "q_value": None if math.isnan(cluster.q_value) else cluster.q_value,
        "core": [cluster.core_start - first, cluster.core_end - first],
        "probabilities": columns.round(DECIMALS).tolist(),
    }


def _cluster(record: dict[str, Any]) -> Cluster:
    start, end = record["core"]
    return Cluster(
        record["number"],
        Motif(record["id"], np.array(record["probabilities"]).reshape(-1, 4), record["peaks"]),
        start,
        end,
        kind=record["kind"],
        gc=math.nan,
        enrichment=float(record["enrichment"] or "nan"),
        q_value=math.nan if record["q_value"] is None else record["q_value"],
        control_share=math.nan if (usual := record.get("control_share")) is None else usual,
        group=record["group"],
        label=record["label"],
        own=record["own"],
        ubiquitous=record.get("ubiquitous"),
        share=Share(*record.get("share") or ()),
    )
