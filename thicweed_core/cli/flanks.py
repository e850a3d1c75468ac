"""`thicweed flanks`: cut sequences around peak summits from a genome."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path

from thicweed_core.base.errors import InputError
from thicweed_core.cli.options import add_genome_options, add_quiet, add_settings, given_settings
from thicweed_core.results.guard import Outputs, Writer
from thicweed_core.sequences.flanks import NoPeakLeft, save_flanks
from thicweed_core.sequences.repeats import repeats_path
from thicweed_core.sequences.settings import FlankSettings


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "peaks",
        metavar="PEAKS",
        type=lambda word: Path("/dev/stdin" if word == "-" else word),
        nargs="+",
        help="peak files, or - for standard input; several are merged as replicates",
    )
    add_genome_options(parser, required=True)
    add(
        "--out",
        metavar="FILE.fa",
        type=Path,
        required=True,
        help="the sequences; what became of each peak goes to FILE.peaks.tsv, and the peaks in "
        "repeats to FILE.in_repeats.fa",
    )
    columns = [each for each in fields(FlankSettings) if "_column" in each.name]
    add_settings(add, [each for each in fields(FlankSettings) if each not in columns])
    add(
        "--controls",
        action="store_true",
        help="also draw controls for `thicweed cluster --control`, to FILE.controls.fa",
    )
    add("--seed", metavar="S", type=int, default=1, help="seed of the controls (default: 1)")
    add("--blacklist", metavar="BED", type=Path, help="drop sequences that touch these regions")
    add_quiet(parser)

    about = "Each by its heading, or by its number from 1. The log says which were taken."
    group = parser.add_argument_group("columns, where they are not found rightly", about)
    add_settings(group.add_argument, columns)


def run(arguments: Namespace) -> None:
    settings = given_settings(arguments, FlankSettings)
    fasta = arguments.out
    if fasta.exists() and not fasta.is_file():
        raise InputError("is not a regular file. Give --out a name such as peaks.fa.", fasta)
    if arguments.seed < 0:
        raise InputError(f"seed is {arguments.seed}. Give a whole number from 0.")
    table, controls = fasta.with_suffix(".peaks.tsv"), fasta.with_suffix(".controls.fa")
    repeats = repeats_path(fasta)
    names = [fasta.name, table.name, repeats.name, *[controls.name] * arguments.controls]
    inputs = [*arguments.peaks, arguments.genome, arguments.blacklist]
    writer = Writer("flanks", arguments.peaks)
    outputs = Outputs(fasta.parent, names, writer, inputs, outdated=[controls.name])
    refusal = None
    with outputs.staged() as staging:
        try:
            save_flanks(
                arguments.peaks,
                arguments.genome,
                settings,
                cache=arguments.cache,
                fasta=staging / fasta.name,
                table=staging / table.name,
                blacklist=arguments.blacklist,
                repeats=staging / repeats.name,
                controls=staging / controls.name if arguments.controls else None,
                seed=arguments.seed,
            )
        except NoPeakLeft as error:
            refusal = error  # once the table is in place
    if refusal:
        raise refusal
