"""The methods paragraph, from the settings and versions that the results were made with."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from thicweed_core.clustering.settings import SEARCHED_WHOLE, Settings
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.motifs.match import MAX_Q
from thicweed_core.report.content import Results

_PAPER = "Agrawal et al., Nucleic Acids Research, 2018"
_METHODS = {
    "published": f"its implementation of the THiCweed algorithm ({_PAPER})",
    "refined": f"a mixture model built on the idea of THiCweed ({_PAPER})",
}
_PROGRAMS = {"python": "Python", "numpy": "NumPy", "numba": "Numba"}
_WORKFLOW_PACKAGES = ("Snakemake", "pyfaidx", "pyBigWig")
_MEASURES = {
    "track": "each track's mean within 100 bp of the site (10 bp for conservation)",
    "genes": "the distance from the summit to the nearest transcription start site",
    "peaks": "peak strength",
}


def methods(
    datasets: Sequence[Results],
    *,
    flanks: FlankSettings | None = None,
    references: Mapping[str, str] | None = None,
    simulated: bool = False,
) -> str:
    """The data sets share their settings. `references` may name genome, genes and blacklist."""
    record, references = datasets[0].record, references or {}
    sentences = [
        *["All data were simulated by thicweed's built-in study."] * simulated,
        *(_windows(datasets, flanks, references) if flanks else ()),
        *_clustering(Settings(**record["settings"]), record["versions"]["thicweed"]),
        *_sampling(datasets),
        *_testing(datasets),
        *_matching(record["motif_database"]),
        *_effects(datasets, references),
        *_finders(datasets),
        _versions(record["versions"], _WORKFLOW_PACKAGES if flanks else ()),
    ]
    return " ".join(sentences)


def _windows(
    datasets: Sequence[Results], flanks: FlankSettings, references: Mapping[str, str]
) -> Iterator[str]:
    placed = [results for results in datasets if results.has_coordinates]
    if len(placed) < len(datasets):
        yield "Data sets given as FASTA were used as they came."
    if not placed:
        return
    yield (
        f"A sequence of {flanks.flank} bp on each side of every peak's summit was cut from the "
        f"genome {references['genome']}."
    )
    if any(results.replicates > 1 for results in placed):
        yield "Peaks of replicates were merged where they overlapped."
    reasons = ["held an N", "left the chromosome", "repeated a summit"]
    if blacklist := references.get("blacklist"):
        reasons.append(f"touched a region of {blacklist}")
    if flanks.thin_overlaps:
        reasons.append("overlapped a stronger peak")
    if flanks.repeats == "drop":
        share = f"over {100 * flanks.max_repeat_share:g}%" if flanks.max_repeat_share else "any"
        reasons.append(f"had {share} soft-masked bases")
    yield f"Sequences were dropped if they {_listed(reasons, 'or')}."
    if flanks.repeats != "drop":
        yield f"Soft-masked bases were {'kept' if flanks.repeats == 'keep' else 'replaced by N'}."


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
            "A sequence held one site of one motif, or none, against a second-order Markov "
            "background for its GC and CpG content. Sequences that overlapped or repeated an "
            "earlier one were assigned, but not fitted or counted as evidence. A motif was divided "
            "into variants only if the division held in each of two halves of the peaks. Every "
            "sequence was assigned by its posterior probability. Repeats and microsatellites were "
            "flagged from their sequences."
        )
    if settings.stability:
        reruns = f"{settings.stability} rerun{'s' * (settings.stability > 1)}"
        yield (
            "A cluster's stability is its mean Jaccard index with the closest cluster in "
            f"{reruns} from other seeds."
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
    drawn = [r for r in datasets if r.answer.controls and "controls.fa" in r.source.files]
    if drawn:
        yield (
            f"{'C' if len(drawn) == len(datasets) else 'Unless others were given, c'}ontrols were "
            "drawn from the genome around the peaks, through the same filters, and matched in GC "
            "and CpG content."
        )
    if len(without) < len(datasets):
        yield (
            "Up to half of a data set's controls guided the search, which kept a motif only if its "
            "fitted share of the peaks was over twice that of the controls. The final model was "
            "then applied to the other controls. A cluster was reported if it held a larger share "
            "of peaks than of those, by a one-sided binomial test at a Benjamini-Hochberg q-value "
            "of at most 0.05. Peaks' q-values were estimated against the same controls."
        )
    if without:
        some = (
            "Where there were no controls, a"
            if len(without) < len(datasets)
            else "There were no controls, so a"
        )
        yield (
            f"{some} motif was kept if it was sharp or lay about the summits. Such clusters were "
            "not tested for enrichment, and peaks' q-values were estimated against dinucleotide "
            "shuffles."
        )
    if settings.get("partners"):
        yield (
            "Partner motifs were sought in the same way with all known sites erased. Pairs of "
            "motifs were tested for shared peaks, within classes of composition and length, and "
            "for a spacing over twice as common as its neighbours, by one-sided binomial tests at "
            "a q-value of at most 0.01."
        )


def _matching(database: Mapping[str, Any] | None) -> Iterator[str]:
    if database and "name" in database:
        yield (
            f"The core of each cluster was compared with the {database['motifs']:,} motifs of "
            f"{database['name']} by thicweed's implementation of the Tomtom statistic (Pearson "
            f"correlation, both strands, Benjamini-Hochberg q-value at most {MAX_Q:g}). It was "
            "labelled by the one or two of those motifs, or their halves, that explained it best."
        )


def _effects(datasets: Sequence[Results], references: Mapping[str, str]) -> Iterator[str]:
    sources = {effect.source for results in datasets for effect in results.effects}
    words = _MEASURES | {"genes": f"{_MEASURES['genes']} in {references.get('genes')}"}
    if measures := [text for source, text in words.items() if source in sources]:
        yield (
            f"Each cluster was compared with the other peaks of its data set in "
            f"{_listed(measures)}, by Cliff's delta and a two-sided Mann-Whitney test, with "
            "Benjamini-Hochberg correction within the data set."
        )


def _finders(datasets: Sequence[Results]) -> Iterator[str]:
    if names := dict.fromkeys(finder.name for results in datasets for finder in results.finders):
        yield f"Motifs were also sought with thicweed's own versions of {_listed(names)}."
    if any(results.enrichment for results in datasets):
        yield "Finders were compared by the cross-validated enrichment of their motifs."


def _versions(recorded: Mapping[str, str], packages: Iterable[str]) -> str:
    programs = [f"{name} {recorded[key]}" for key, name in _PROGRAMS.items()]
    for package in packages:
        try:
            programs.append(f"{package} {version(package)}")
        except PackageNotFoundError:  # a job's own environment need not hold Snakemake
            continue
    return f"The analysis ran on {_listed(programs)}."


def _listed(items: Iterable[str], conjunction: str = "and") -> str:
    *first, last = items
    return f"{', '.join(first)} {conjunction} {last}" if first else last
