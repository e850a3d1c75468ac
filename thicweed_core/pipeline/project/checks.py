"""Read every local file of a project, and note all that would make a job fail."""

from collections import deque
from collections.abc import Mapping

from thicweed_core.analysis.prediction.contexts import allele_batches
from thicweed_core.annotation.sites import check_assembly
from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import is_remote
from thicweed_core.download.assemblies import recognise_assembly, same_assembly
from thicweed_core.download.content import check_content
from thicweed_core.io.alleles import read_alleles
from thicweed_core.io.tracks.reader import open_track
from thicweed_core.motifs.database import load_database
from thicweed_core.pipeline.project.problems import Problems
from thicweed_core.pipeline.project.project import Project
from thicweed_core.sequences.index import chromosome_lengths, open_genome
from thicweed_core.sequences.names import genome_names


def check_files(project: Project, problems: Problems) -> None:
    """A local genome is indexed in the cache, where the run will find it."""
    inputs = project.inputs
    with problems.noted():
        load_database(project.config["motif_database"])
    if project.simulated:
        return
    for dataset in inputs.datasets.values():
        if dataset.problem:
            problems.add(dataset.problem)
    lengths: dict[str, int] = {}
    if inputs.genome and not is_remote(inputs.genome):
        with problems.noted(), open_genome(inputs.genome, project.cache) as genome:
            lengths = chromosome_lengths(genome)
    if (variants := project.config["variants"]) and not is_remote(variants):
        with problems.noted():
            placed = allele_batches(variants, inputs.genome, project.cache, 1, 1)
            deque(placed if lengths else read_alleles(variants)[1], maxlen=0)
    coordinates, columns = project.flank_settings.coordinates, project.flank_settings.named_columns
    for source, kind in inputs.kinds.items():
        with problems.noted():
            if is_remote(source) or kind == "genome":
                continue
            if kind == "track":
                _check_track(source, lengths, inputs.assembly)
            elif (places := check_content(source, kind, coordinates, columns)) and lengths:
                genome_names(places, lengths, source)


def _check_track(path: str, lengths: Mapping[str, int], assembly: str) -> None:
    if lengths:
        check_assembly(path, lengths)
    with open_track(path) as track:
        theirs = recognise_assembly(track.lengths)
    if assembly and theirs and not same_assembly(theirs, assembly):
        raise InputError(f"is on {theirs}, but the genome is {assembly}. Use another track.", path)
