"""`thicweed cluster`"""

import argparse
from dataclasses import fields
from pathlib import Path

from thicweed_core.annotation.naming import name_clusters
from thicweed_core.base.parallel import available_cores
from thicweed_core.cli.results import (
    add_naming_options,
    add_output_options,
    checked_outputs,
    write_results,
)
from thicweed_core.clustering.api import cluster
from thicweed_core.clustering.settings import METHODS, Settings
from thicweed_core.io.fasta import warn_if_rna
from thicweed_core.motifs.database import DEFAULT_DATABASE, database_file, load_database

_DEFAULT = " (default: %(default)s)"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(**{field.name: field.default for field in fields(Settings)})
    add = parser.add_argument
    add("fasta", type=Path, metavar="FASTA", help="one sequence per peak, centred on its summit")
    add_output_options(parser)
    add(
        "--control",
        type=Path,
        metavar="FASTA",
        help="unbound sequences like the peaks, such as `thicweed flanks --controls` draws; "
        "a motif must then be commoner in the peaks",
    )
    add(
        "--method",
        choices=METHODS,
        help="refined is a mixture model, published the 2018 paper's algorithm" + _DEFAULT,
    )
    add(
        "--window",
        type=int,
        metavar="W",
        help="width of each cluster's logo, in bp (default: a third of the median length)",
    )
    add("--max-clusters", type=int, metavar="N", help="most clusters to report" + _DEFAULT)
    add("--seed", type=int, metavar="S", help="seed of all random choices" + _DEFAULT)
    add(
        "--stability",
        type=int,
        metavar="N",
        help="rerun with N more seeds, to rate how well each cluster comes back" + _DEFAULT,
    )
    add(
        "--no-partners",
        dest="partners",
        action="store_false",
        help="skip the motifs that lie only beside others, the list of all sites, and pairs",
    )
    add_naming_options(parser, DEFAULT_DATABASE)
    add(
        "--threads",
        type=int,
        default=available_cores(),
        metavar="N",
        help="threads to use; they change no result" + _DEFAULT,
    )

    add = parser.add_argument_group("sequences that are already aligned, or stranded").add_argument
    add("--no-shifts", dest="shifts", action="store_false", help="use only the central window")
    add(
        "--no-reverse-complements",
        dest="reverse_complements",
        action="store_false",
        help="use only the given strand, as for RNA",
    )

    add = parser.add_argument_group("the published method").add_argument
    add(
        "--split-threshold",
        type=float,
        metavar="T",
        help="gain in score that a split needs; higher gives fewer clusters" + _DEFAULT,
    )
    add(
        "--min-rand",
        type=float,
        metavar="r",
        help="adjusted Rand index that the repeats of a split must reach" + _DEFAULT,
    )
    add(
        "--pseudocount",
        type=float,
        metavar="c",
        help="added to each base of each column, in the paper's Equations 1 and 2" + _DEFAULT,
    )


def run(arguments: argparse.Namespace) -> None:
    settings = {field.name: getattr(arguments, field.name) for field in fields(Settings)}
    inputs = arguments.fasta, arguments.control, database_file(arguments.motif_database)
    outputs = checked_outputs(arguments, *inputs)
    database = load_database(arguments.motif_database)  # first, so that a bad one costs no wait
    if arguments.reverse_complements:
        warn_if_rna(arguments.fasta)
    found = cluster(
        arguments.fasta,
        control=arguments.control,
        threads=arguments.threads,
        progress=not arguments.quiet,
        **settings,
    )
    named = name_clusters(found, database, factor=arguments.factor, threads=arguments.threads)
    write_results(named, outputs, arguments)
