"""The tables of motifs: found ones, partners, unreported ones, and what clusters share."""

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from thicweed_core.io.motifs.meme import read_meme, write_meme
from thicweed_core.io.tsv import MISSING, check_ids, read_numbers, read_tsv, write_tsv
from thicweed_core.model.result import Cluster, Clustering, Unreported
from thicweed_core.model.share import Share
from thicweed_core.motifs.match import read_matches
from thicweed_core.results.folder import OWN

FOUND_FILES = ("found_motifs.tsv", "found_motifs.meme")
PARTNER_FILES = ("partners.tsv", "partners.meme")

_NUMBERS = ("gc", "evidence", "stability", "control_share", "enrichment", "q_value")
_SHARES = ("share", "share_low", "share_high")
_FIGURES = (*_SHARES, "sites_per_peak", "share_in_repeats")
_FIRST = ("motif", "label", "own", "kind", "consensus", *_FIGURES)
_LATER = ("enrichment", "q_value", "ubiquitous", "clusters", "control_share", "evidence", "bits")
_LAST = ("gc", "core_start", "core_end", "size")
UNREPORTED_FILES = ("unreported.tsv", "unreported.meme")


def write_motifs(clustering: Clustering, folder: Path) -> None:
    """The found motifs, and those of them that are partners."""
    motifs = clustering.motifs
    led = [[str(c.number) for c in clustering.clusters if c.lead == m.number] for m in motifs]
    columns: dict[str, list] = described_columns(motifs, clustering, "number")
    columns |= {
        "motif": [each.motif.id for each in motifs],
        **{name: [round(m.share[i], 5) for m in motifs] for i, name in enumerate(_SHARES)},
        "sites_per_peak": [round(each.sites_per_peak, 2) for each in motifs],
        "share_in_repeats": [round(each.share_in_repeats, 5) for each in motifs],
        "clusters": [",".join(numbers) or None for numbers in led],
    }
    write_tsv(folder / FOUND_FILES[0], {name: columns[name] for name in _FIRST + _LATER + _LAST})
    partners = numbered_partners(clustering)
    columns = described_columns(partners, clustering, "partner")
    columns["motif"] = [each.motif.id for each in clustering.partners]
    write_tsv(folder / PARTNER_FILES[0], columns)
    both = clustering.settings.reverse_complements
    for name, listed in ((FOUND_FILES[1], motifs), (PARTNER_FILES[1], partners)):
        write_meme(folder / name, [each.motif for each in listed], both_strands=both)


def numbered_partners(clustering: Clustering) -> list[Cluster]:
    """As partners.tsv and partners.meme name them."""
    return [
        replace(each, number=number, group=0, motif=replace(each.motif, id=f"partner_{number}"))
        for number, each in enumerate(clustering.partners, 1)
    ]


def read_motifs(folder: Path) -> list[Cluster]:
    """The found motifs. Before 0.4.0 each cluster and partner had its own sites, and no share."""
    if (folder / FOUND_FILES[0]).is_file():
        table = read_tsv(folder / FOUND_FILES[0])
        figures = np.transpose([read_numbers(table[name]) for name in _FIGURES])
        found = zip(read_described(folder, *FOUND_FILES, None), figures.tolist(), strict=True)
        return [
            replace(m, group=m.number, share=Share(*share), sites_per_peak=n, share_in_repeats=rest)
            for m, (*share, n, rest) in found
        ]
    if not (folder / PARTNER_FILES[0]).is_file():
        return []
    clusters = read_described(folder, "clusters.tsv", "motifs.meme", "cluster")
    motifs = [each for each in clusters if each.kind != "repeat"]
    motifs += read_described(folder, *PARTNER_FILES, "partner")
    return [replace(each, number=number) for number, each in enumerate(motifs, 1)]


def described_columns(clusters: list[Cluster], whole: Clustering, key: str) -> dict[str, list]:
    """`key` heads the column of their numbers, and `motif` is the found motif that leads each."""
    matches, peaks = [cluster.match for cluster in clusters], len(whole.sequences)
    return {
        key: [c.number for c in clusters],
        "size": [c.size for c in clusters],
        "share": [
            round(c.size / peaks if math.isnan(c.share[0]) else c.share[0], 5) for c in clusters
        ],
        "kind": [c.kind for c in clusters],
        "consensus": [c.core.consensus for c in clusters],
        "match": [m and m.name for m in matches],
        "core_start": [c.core_start for c in clusters],
        "core_end": [c.core_end for c in clusters],
        "bits": [round(float(c.core.information.sum()), 2) for c in clusters],
        "gc": [round(c.gc, 4) for c in clusters],
        "evidence": [round(c.evidence, 1) for c in clusters],
        "stability": [round(c.stability, 3) for c in clusters],
        "match_id": [m and m.motif.id for m in matches],
        "match_family": [(m and m.family) or None for m in matches],
        "match_offset": [m and m.offset for m in matches],
        "match_strand": [m and m.strand for m in matches],
        "match_p_value": [m and m.p_value for m in matches],
        "match_q_value": [m and m.q_value for m in matches],
        "control_share": [round(c.control_share, 5) for c in clusters],
        "enrichment": [round(c.enrichment, 2) for c in clusters],
        "q_value": [c.q_value for c in clusters],
        "group": [c.group or None for c in clusters],
        "label": [c.label or None for c in clusters],
        "own": [OWN[c.own] for c in clusters],
        "ubiquitous": [OWN[c.ubiquitous] for c in clusters],
        "motif": [whole.motifs[c.lead - 1].motif.id if c.lead else None for c in clusters],
    }


def read_described(
    folder: Path, table_name: str, motif_name: str, key: str | None, found: Iterable[Cluster] = ()
) -> list[Cluster]:
    """The inverse of `described_columns`. With no `key`, they are numbered in order.

    `found` are the motifs that may lead them.
    """
    table, matches = read_tsv(folder / table_name), read_matches(folder)
    motifs = read_meme(folder / motif_name)
    for name in (*_NUMBERS, "group", "label", "own", "ubiquitous"):  # earlier releases had fewer
        table.setdefault(name, [MISSING] * len(motifs))
    numbers = {name: read_numbers(table[name]).tolist() for name in _NUMBERS}
    groups = np.nan_to_num(read_numbers(table["group"])).astype(int).tolist()
    leads = {each.motif.id: each.number for each in found}
    led_by = table.get("motif", [motif.id for motif in motifs])
    return [
        Cluster(
            int(table[key][i]) if key else i + 1,
            motif,
            int(table["core_start"][i]),
            int(table["core_end"][i]),
            table["kind"][i],
            **{name: column[i] for name, column in numbers.items()},
            matches=matches.get(motif.id, ()),
            group=groups[i],
            lead=leads.get(led_by[i], 0),
            label="" if table["label"][i] == MISSING else table["label"][i],
            own={"yes": True, "no": False}.get(table["own"][i]),
            ubiquitous={"yes": True, "no": False}.get(table["ubiquitous"][i]),
        )
        for i, motif in zip(range(len(table["kind"])), motifs, strict=True)
    ]


def write_unreported(clustering: Clustering, folder: Path) -> None:
    patterns, both_strands = clustering.unreported, clustering.settings.reverse_complements
    write_meme(folder / "unreported.meme", [p.motif for p in patterns], both_strands=both_strands)
    columns: dict[str, list] = {
        "motif": [p.motif.id for p in patterns],
        "consensus": [p.motif.consensus for p in patterns],
        "size": [p.motif.sites for p in patterns],
        "share": [round(p.share, 5) for p in patterns],
        "control_share": [round(p.control_share, 5) for p in patterns],
        "reason": [p.reason for p in patterns],
    }
    write_tsv(folder / "unreported.tsv", columns)


def read_unreported(folder: Path) -> tuple[Unreported, ...]:
    """Nothing for the published method, or for a folder of a release that listed none."""
    if not (path := folder / "unreported.tsv").is_file():
        return ()
    table = read_tsv(path, ["motif", "share", "control_share", "reason"])
    motifs = read_meme(folder / "unreported.meme")
    check_ids(table["motif"], [motif.id for motif in motifs], path)
    shares = (read_numbers(table[name]).tolist() for name in ("share", "control_share"))
    return tuple(map(Unreported, motifs, *shares, table["reason"]))
