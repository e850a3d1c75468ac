"""The methods paragraph, from the settings and versions that the results were made with."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from thicweed_core.annotation.specific.limits import COMMON_FOLD, LEAST_FOLD, LEAST_SCORE, SAMPLED
from thicweed_core.annotation.summary import DOUBTFUL_BELOW, PAPER, counted, has_share, listed
from thicweed_core.model.refined import tuning
from thicweed_core.model.settings import SEARCHED_WHOLE, Settings
from thicweed_core.model.stability import RESAMPLED
from thicweed_core.motifs.labels import MUCH
from thicweed_core.motifs.match import MAX_Q
from thicweed_core.sequences.cutting import STATUSES
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.pages.content import Results

ASSEMBLY_GAP = "[fill in the assembly]"

_METHODS = {
    "published": f"its implementation of the THiCweed algorithm ({PAPER})",
    "refined": f"a mixture model built on the idea of THiCweed ({PAPER})",
}
_JASPAR_AUTHORS = {
    "2014": "Mathelier",
    "2016": "Mathelier",
    "2018": "Khan",
    "2020": "Fornes",
    "2022": "Castro-Mondragon",
    "2024": "Rauluseviciute",
    "2026": "Ovek Baydar",
}
_SNAKEMAKE = "Mölder et al., F1000Research, 2021"
_TOMTOM = "Gupta et al., Genome Biology, 2007"
_PROGRAMS = {"python": "Python", "numpy": "NumPy", "numba": "Numba"}


def methods(
    datasets: Sequence[Results],
    *,
    flanks: FlankSettings | None = None,
    references: Mapping[str, str] | None = None,
    simulated: bool = False,
) -> str:
    """The paragraph for data sets that share their settings. It tells only what was done to them.

    `flanks` is given by the workflow alone. `references` may name the assembly, and the files of
    the genome, genes and blacklist.
    """
    record, references = datasets[0].record, references or {}
    if simulated:
        references = {**references, "assembly": "the simulated genome"}
    sentences = [
        *["All data were simulated by thicweed's built-in study."] * simulated,
        *_windows(datasets, flanks, references),
        *(_applying(record) if "applied_model" in record else _fitting(datasets)),
        *_shares(datasets),
        *_merging(datasets),
        *_matching(datasets),
        *_specificity(datasets),
        *_effects(datasets, references),
        *_finders(datasets),
        _versions(record["versions"], datasets, in_workflow=flanks is not None),
    ]
    return " ".join(sentences)


def _windows(
    datasets: Sequence[Results], flanks: FlankSettings | None, references: Mapping[str, str]
) -> Iterator[str]:
    placed = [results for results in datasets if results.has_coordinates and flanks]
    assembly = references.get("assembly") or ASSEMBLY_GAP
    if given := sum(r.size for r in datasets if not (r.has_coordinates and flanks)):
        held = f"{counted(given, 'sequence')} of {assembly}"
        is_cut = any(results.has_coordinates for results in datasets) and not flanks
        yield (
            f"We cut {held} about summits."
            if is_cut
            else f"The input held {held}, used as they came."
        )
    if not placed or not flanks:
        return
    statuses = sum((results.statuses for results in placed), Counter[str]())
    files = sum(results.replicates for results in placed)
    source = f" from {files:,} files" * (files > 1)
    source += f" of {len(placed):,} data sets" * (len(placed) > 1)
    genome = references["genome"]
    yield (
        f"We read {counted(statuses.total(), 'peak')}{source}, and cut {flanks.flank} bp on each "
        f"side of every summit from {assembly}{f' ({genome})' * (genome != assembly)}."
    )
    if statuses["merged"]:
        yield f"Overlapping peaks of replicates were merged, which took up {statuses['merged']:,}."
    share = f"over {100 * flanks.max_repeat_share:g}%" if flanks.max_repeat_share else "any"
    words = STATUSES | {
        "blacklisted": f"touching a region of {references.get('blacklist')}",
        "repeat": f"with {share} soft-masked bases",
        "weaker": f"not among the {flanks.strongest or 0:,} strongest of their data set",
    }
    lost = [s for s in STATUSES if statuses[s] and s not in ("kept", "merged")]
    if lost:
        yield f"We left out {listed(f'{statuses[status]:,} {words[status]}' for status in lost)}."
    if flanks.repeats != "drop":
        yield f"Soft-masked bases were {'kept' if flanks.repeats == 'keep' else 'replaced by N'}."
    yield f"That left {counted(statuses['kept'], 'sequence')}."


def _fitting(datasets: Sequence[Results]) -> Iterator[str]:
    record = datasets[0].record
    yield from _clustering(Settings(**record["settings"]), record["versions"]["thicweed"])
    yield from _sampling(datasets)
    yield from _testing(datasets)


def _applying(record: Mapping[str, Any]) -> Iterator[str]:
    yield (
        f"With thicweed {record['versions']['thicweed']}, each sequence was assigned by its "
        f"posterior probability under {_METHODS['refined']}, which an earlier run had fitted. "
        "Nothing was fitted again."
    )


def _clustering(settings: Settings, release: str) -> Iterator[str]:
    strands = "both strands" if settings.reverse_complements else "the given strand"
    places = "at every position" if settings.shifts else "at the centre only"
    yield (
        f"Sequences were clustered with thicweed {release}, using {_METHODS[settings.method]}, "
        f"with a window of {settings.window} bp tried {places} on {strands}, at most "
        f"{settings.max_clusters} clusters, and the seed {settings.seed}."
    )
    if settings.method == "published":
        yield (
            "Clusters were divided until no split passed the likelihood test "
            f"(T = {settings.split_threshold:g}) and the test of reproducibility "
            f"(r = {settings.min_rand:g}), with a pseudocount of {settings.pseudocount:g}; "
            "any beyond the maximum were then joined along a dendrogram."
        )
    else:
        yield (
            "Motifs were sought against a second-order Markov background for each sequence's GC "
            "and CpG content, and were divided into variants only if the division held in each of "
            "two halves of the peaks. A sequence could then hold any number of sites that did not "
            f"overlap; those with a posterior probability of {tuning.LISTED:g} or more were "
            "listed. Each sequence was sorted into the cluster of its likeliest motif, or none. "
            "Sequences that overlapped or repeated an earlier one were assigned, but not fitted or "
            "counted as evidence. Repeats and microsatellites were flagged from their sequences."
        )
    if settings.stability:
        reruns = f"{settings.stability} rerun{'s' * (settings.stability > 1)}"
        yield (
            "A cluster's stability is its mean Jaccard index with the closest cluster in "
            f"{reruns} on a random {RESAMPLED:.0%} of the peaks."
        )


def _sampling(datasets: Sequence[Results]) -> Iterator[str]:
    large = any(results.size > SEARCHED_WHOLE for results in datasets)
    if large and datasets[0].record["settings"]["method"] == "refined":
        yield (
            f"Of more than {SEARCHED_WHOLE:,} sequences, a random sample was searched for motifs, "
            "and all were then assigned."
        )


def _testing(datasets: Sequence[Results]) -> Iterator[str]:
    settings = datasets[0].record["settings"]
    if settings["method"] != "refined":
        return
    without = [results for results in datasets if not results.record.get("control_sequences")]
    drawn = sum(r.answer.controls for r in datasets if "controls.fa" in r.source.files)
    if drawn:
        yield (
            "Controls were drawn from the genome beside the peaks, through the same filters, and "
            f"matched in GC and CpG content; enrichment rests on {drawn:,} of them."
        )
    given = [r for r in datasets if r.answer.controls and "controls.fa" not in r.source.files]
    if pairs := [f"{r.source.name} against {r.answer.against}" for r in given if r.answer.against]:
        yield (
            f"We set {listed(pairs)}, whose peaks were the controls. Motifs that both held as "
            "often were therefore not reported."
        )
    if given := [results for results in given if not results.answer.against]:
        count = counted(sum(results.answer.controls for results in given), "control sequence")
        whose = f"For {counted(len(given), 'data set')}, e" if drawn or pairs else "E"
        yield f"{whose}nrichment rests on {count} that we supplied."
    if len(without) < len(datasets):
        yield (
            "Further controls only guided which words started motifs. A motif was reported if it "
            f"was over {tuning.LEAST_FOLD:g} times as common in the peaks as in the controls that "
            "the search had not seen, by a one-sided binomial test at a Benjamini-Hochberg q-value "
            f"of at most {tuning.MAX_Q:g}. Peaks' q-values rest on the same controls. A motif "
            f"under {DOUBTFUL_BELOW:g} times as common was marked as doubtful."
        )
    if without:
        some = (
            "Where there were no controls, a"
            if len(without) < len(datasets)
            else "There were no controls, so a"
        )
        yield (
            f"{some} motif was kept if it was sharp or lay about the summits. Such motifs were "
            "not tested for enrichment."
        )
    if not (settings.get("partners") and any(results.answer.motifs for results in datasets)):
        return
    if settings["shifts"]:
        yield "The search was repeated with all known sites erased, for motifs that those hid."
    yield (
        "Pairs of motifs were tested for shared peaks, among peaks of like length and GC and CpG "
        "content and allowing for empty peaks, and for fixed gaps, ranges and helical periods "
        "against sites of different peaks, at a q-value of at most 0.01."
    )


def _shares(datasets: Sequence[Results]) -> Iterator[str]:
    if not any(has_share(motif) for results in datasets for motif in results.motifs):
        return
    controlled = {bool(results.answer.controls) for results in datasets}
    bases = {True: "the controls", False: "the peaks fitted as having no site"}
    yield (
        "The share of peaks that hold a motif was estimated with no threshold, as the place of "
        "the peaks' mean posterior probability of a site between that of "
        f"{listed((bases[each] for each in bases if each in controlled), 'or else')} and that of "
        "peaks with a site. Its 95% interval is a normal approximation."
    )
    if count := sum(results.answer.in_repeats for results in datasets):
        yield f"The finished model scored {counted(count, 'sequence')} in repeats in the same way."


def _merging(datasets: Sequence[Results]) -> Iterator[str]:
    if any(cluster.parts for results in datasets for cluster in results.clusters):
        yield "The closest clusters were then merged, by Ward's criterion on their aligned motifs."


def _matching(datasets: Sequence[Results]) -> Iterator[str]:
    database = datasets[0].record["motif_database"]
    if not database or "name" not in database or not any(r.clusters for r in datasets):
        return
    release = str(database.get("release"))
    author = _JASPAR_AUTHORS.get(release)
    citation = f" ({author} et al., Nucleic Acids Research, {release})" if author else ""
    yield (
        f"Each core was labelled by the one or two of the {database['motifs']:,} motifs of "
        f"{database['name']}{citation}, or their halves, that explained it best, if their fit "
        "outweighed a cost for each part and for the size of the database. Apart from the labels, "
        f"matches were listed by thicweed's implementation of the Tomtom statistic ({_TOMTOM}), "
        "with Pearson correlation, both strands and a Benjamini-Hochberg q-value of at most "
        f"{MAX_Q:g}."
    )
    if any(results.answer.own_word for results in datasets):
        yield (
            "A motif was marked as the factor's own site if the factor's known motif explained it "
            f"so, or explained {MUCH:.0%} of it (half of another family's site)."
        )


def _specificity(datasets: Sequence[Results]) -> Iterator[str]:
    if sizes := [r.record["compendium"]["factors"] for r in datasets if r.is_assessed]:
        yield (
            f"Motifs, with those of a second search that passed against the controls, were "
            f"measured in up to {SAMPLED} peaks of each of {'up to ' * (len(set(sizes)) > 1)}"
            f"{max(sizes):,} other factors. A motif was called specific if, allowing for crowding "
            f"and composition, its share was {LEAST_FOLD:g} times theirs and it scored "
            f"{LEAST_SCORE:g} or more. Any other was called ubiquitous if its sure sites were "
            f"{COMMON_FOLD:g} times as common in the median factor's peaks as 1 kb beside them."
        )


def _effects(datasets: Sequence[Results], references: Mapping[str, str]) -> Iterator[str]:
    tested = [r for r in datasets if any(not math.isnan(effect.effect) for effect in r.effects)]
    sources = {effect.source for results in tested for effect in results.effects}
    tracks: dict[int, dict[str, None]] = {}
    for results in tested:
        for name, reach in results.track_reaches.items():
            tracks.setdefault(reach, {})[name] = None
    measures = ["peak strength"] * ("peaks" in sources) + [
        f"the mean signal of {listed(names)} within {reach} bp of the site"
        for reach, names in tracks.items()
    ]
    if "genes" in sources:
        genes = references.get("genes")
        measures.append(f"the summit's distance to the nearest transcription start site in {genes}")
    measures += ["the number of other factors with a peak there"] * ("compendium" in sources)
    if measures:
        yield (
            f"Each cluster was compared with the other peaks of its data set in "
            f"{listed(measures)}, by Cliff's delta and a two-sided Mann-Whitney test, with "
            "Benjamini-Hochberg correction within the data set."
        )


def _finders(datasets: Sequence[Results]) -> Iterator[str]:
    if names := dict.fromkeys(finder.name for results in datasets for finder in results.finders):
        yield f"Motifs were also sought with thicweed's own versions of {listed(names)}."
    if any(results.enrichment for results in datasets):
        yield "Finders were compared by the cross-validated enrichment of their motifs."


def _versions(
    recorded: Mapping[str, str], datasets: Sequence[Results], *, in_workflow: bool
) -> str:
    programs = [f"{name} {recorded[key]}" for key, name in _PROGRAMS.items()]
    if any(results.has_coordinates for results in datasets):
        programs.append(_installed("pyfaidx"))
    if any(results.source.tracks for results in datasets):
        programs += [_installed("pyBigWig"), _installed("pybigtools")]
    if in_workflow:
        programs.append(f"{_installed('Snakemake')} ({_SNAKEMAKE})")
    return f"The analysis ran on {listed(programs)}."


def _installed(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:  # a job's own environment need not hold Snakemake
        return package
