"""`thicweed cluster`"""

import argparse
from dataclasses import asdict, fields
from pathlib import Path

from thicweed_core.annotation.naming import name_clusters
from thicweed_core.cli import options
from thicweed_core.cli.results import add_naming_options, checked_outputs, write_results
from thicweed_core.io.fasta import refuse_rna
from thicweed_core.model.api import cluster, with_repeats
from thicweed_core.model.settings import Settings
from thicweed_core.motifs.database import DEFAULT_DATABASE, database_file, load_database
from thicweed_core.results.guard import Writer
from thicweed_core.sequences.overlaps import unbound
from thicweed_core.sequences.repeats import repeats_beside
from thicweed_core.sequences.strengths import strengths_in

_GROUPS = {
    "sequences that are already aligned, or stranded": ("shifts", "reverse_complements"),
    "the published method": ("split_threshold", "min_rand", "pseudocount"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_search_options(parser)
    options.add_output_options(parser)
    parser.add_argument(
        "--control",
        type=Path,
        metavar="FASTA",
        help="unbound sequences like the peaks, such as `thicweed flanks --controls` draws; "
        "a motif must then be commoner in the peaks",
    )
    add_naming_options(parser, DEFAULT_DATABASE)
    settings = {setting.name: setting for setting in fields(Settings)}
    for title, names in _GROUPS.items():
        group = parser.add_argument_group(title)
        options.add_settings(group.add_argument, map(settings.pop, names))
    options.add_settings(parser.add_argument, settings.values())


def run(arguments: argparse.Namespace) -> None:
    from thicweed_core.analysis.grammar.api import with_grammar  # which imports numba

    settings = options.given_settings(arguments, Settings)
    inputs = arguments.fasta, arguments.control, database_file(arguments.motif_database)
    outputs = checked_outputs(arguments, Writer("cluster", [arguments.fasta]), *inputs)
    database = load_database(arguments.motif_database)  # first, so that a bad one costs no wait
    if settings.reverse_complements:
        refuse_rna(arguments.fasta)
    found = cluster(
        arguments.fasta,
        control=arguments.control and unbound(arguments.control, arguments.fasta),
        threads=arguments.threads,
        progress=not arguments.quiet,
        **asdict(settings),
    )
    if repeats := repeats_beside(arguments.fasta):
        found = with_repeats(found, repeats, arguments.threads)
    named = name_clusters(found, database, factor=arguments.factor, threads=arguments.threads)
    strengths = strengths_in([arguments.fasta.with_suffix(".peaks.tsv")], found.sequences.ids)
    named = with_grammar(named, database, strengths=strengths, threads=arguments.threads)
    write_results(named, outputs, arguments)
