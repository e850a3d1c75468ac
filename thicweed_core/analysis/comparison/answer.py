"""A comparison in words, as the terminal, the page and the figure all give it."""

import math

import numpy as np

from thicweed_core.analysis.comparison.contrasts import CHANGED, COMPOSITION, DEPTH, SAME, UNSURE
from thicweed_core.analysis.comparison.result import SHARED, SPECIFIC, Base, Comparison
from thicweed_core.annotation.summary import counted, listed, percent
from thicweed_core.model.result import Cluster
from thicweed_core.motifs.labels import is_named

MOST_NAMED = 3  # positions of one motif in the answer; the page's table has them all
MOST_TOLD = 4  # conditions, beyond which the findings are too many to lead with

_CAUSES = {
    DEPTH: "Put down to depth, as it goes when peaks of like strength are compared",
    COMPOSITION: "Put down to composition, as it goes when peaks of like GC and CpG are compared",
    UNSURE: "Unsure, as not every form of the test bears it out",
}


def headline(comparison: Comparison) -> str:
    if not comparison.clusters:
        return "No motif was found in any of the data sets, so there is none to compare."
    moved = len({row.cluster for row in comparison.differences if row.verdict == CHANGED})
    reread = len({row.cluster for row in comparison.bases if row.verdict == CHANGED})
    motifs, count = counted(len(comparison.clusters), "motif"), len(comparison.conditions)
    sides = listed(comparison.conditions) if count <= MOST_TOLD else f"{count} conditions"
    if not moved and not reread:
        return f"No change was found between {sides}, in the shares or the bases of {motifs}."
    return (
        f"Between {sides}, {moved or 'none'} of {motifs} changed in share, and {reread or 'none'} "
        f"{'are' if reread > 1 else 'is'} read differently."
    )


def findings(comparison: Comparison) -> dict[str, str]:
    """By heading: what was gained, lost and read differently, what only seems so, and the rest."""
    subjects = [
        f"{way} share in {side}" for side in comparison.conditions for way in ("Gained", "Lost")
    ]
    groups: dict[str, list[str]] = {
        heading: [] for heading in (*subjects, "Read differently", *_CAUSES.values())
    }
    same = []
    for cluster in comparison.clusters:
        name, others = name_with_consensus(cluster), dict[tuple[str, str], list[str]]()
        for row in comparison.differences:
            if row.cluster == cluster.number and row.verdict != SAME:
                change = f"{'Gained' if row.change > 0 else 'Lost'} share in {row.condition}"
                heading = _CAUSES.get(row.verdict, change)
                others.setdefault((heading, row.condition), []).append(row.other)
        for (heading, subject), against in others.items():
            groups[heading].append(f"{name}, {_shares(comparison, cluster, subject, against)}")
        same += [name] * (not others)
        if changed := changed_bases(comparison, cluster):
            more = len(changed) - MOST_NAMED
            words = [*map(base_in_words, changed[:MOST_NAMED]), *[f"{more} more"] * (more > 0)]
            groups["Read differently"].append(f"{name}, with {listed(words)}")
        else:
            for cause in {row.verdict for row in comparison.bases_of(cluster)} & {*_CAUSES}:
                groups[_CAUSES[cause]].append(f"some bases of {name}")
    groups["No change found in share"] = [listed(same)] if same else []
    groups["Shared peaks"] = _classes(comparison)
    return {heading: "; ".join(texts) + "." for heading, texts in groups.items() if texts}


def caveats(comparison: Comparison) -> list[str]:
    spread = "The spread between experiments of one condition counts against a change."
    if len(comparison.conditions) == len(comparison.experiments):
        spread = "With one experiment for each condition, the usual spread of repeats is assumed."
    return [spread, *comparison.notes]


def changed_bases(comparison: Comparison, cluster: Cluster) -> list[Base]:
    """Largest difference first."""
    changed = [row for row in comparison.bases_of(cluster) if row.verdict == CHANGED]
    return sorted(changed, key=lambda row: -row.difference)


def name_with_consensus(cluster: Cluster) -> str:
    consensus = cluster.core.consensus
    return f"{cluster.label} ({consensus})" if is_named(cluster.label) else consensus


def points(change: float) -> str:
    """A difference of shares in percentage points, with its sign."""
    text = "" if math.isnan(change) else f"{round(100 * change, 1) + 0.0:+.1f}"
    return text.replace("-", "\N{MINUS SIGN}")


def _classes(comparison: Comparison) -> list[str]:
    shared, specific = (np.flatnonzero(comparison.classes == name) for name in (SHARED, SPECIFIC))
    if not (len(shared) and len(specific) and comparison.clusters):
        return []
    ours, theirs = (np.isin(rows, comparison.sites.rows).mean() for rows in (shared, specific))
    return [f"{percent(ours)} have a site, against {percent(theirs)} of one condition's own"]


def _shares(comparison: Comparison, cluster: Cluster, subject: str, against: list[str]) -> str:
    def span(condition: str) -> str:
        shares = [row.share for row in comparison.shares_of(cluster) if row.condition == condition]
        return " to ".join(dict.fromkeys(map(percent, (min(shares), max(shares)))))

    others = [f"{span(each)} in {each}" for each in against]
    return f"{span(subject)} of the peaks of {subject} against {listed(others)}"


def base_in_words(row: Base) -> str:
    return (
        f"{row.base} at position {row.position} in {row.share:.0%} of the sites of "
        f"{row.condition} against {row.other_share:.0%} in {row.other}"
    )
