"""`thicweed apply`"""

import argparse
from dataclasses import fields, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from thicweed_core.analysis.prediction.applying import apply_fitted
from thicweed_core.analysis.prediction.fitted import fitted_of
from thicweed_core.base.errors import InputError
from thicweed_core.cli import options
from thicweed_core.cli.results import checked_outputs, write_results
from thicweed_core.io.fasta import is_fasta
from thicweed_core.io.files import checksum
from thicweed_core.results.clustering import PEAK_TABLE
from thicweed_core.results.guard import Writer
from thicweed_core.sequences.settings import FlankSettings


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_result(parser)
    about = "sequences as FASTA, each centred on its summit, or a peak file with --genome"
    parser.add_argument("input", type=Path, metavar="INPUT", help=about)
    options.add_output_options(parser)
    options.add_threads(parser)
    options.add_genome_options(parser)
    about = "As for `thicweed flanks`, but that --flank is by default that of the model's peaks."
    group = parser.add_argument_group("peak files", about)
    options.add_settings(group.add_argument, fields(FlankSettings))


def run(arguments: argparse.Namespace) -> None:
    given, genome = arguments.input, arguments.genome
    if arguments.out.resolve() == arguments.result.resolve():
        message = "would lose the peaks that it was fitted to. Give another folder as --out."
        raise InputError(message, arguments.result)
    settings = options.given_settings(arguments, FlankSettings)
    is_cut = bool(genome) and not is_fasta(given)
    writer = Writer("apply", [given, arguments.result])
    outputs = checked_outputs(arguments, writer, given, genome, peaks=is_cut)
    fitted = fitted_of(arguments.result)
    if not is_cut:
        if given.is_file() and _is_peak_file(given):
            raise InputError("holds peaks, not sequences. Give their genome as --genome.", given)
        write_results(apply_fitted(fitted, given, arguments.threads), outputs, arguments)
        return

    from thicweed_core.sequences.flanks import save_flanks

    if arguments.flank is None:
        settings = replace(settings, flank=max(int(fitted.predictor.regression.length) // 2, 2))
    with TemporaryDirectory() as scratch:
        fasta, table = Path(scratch, "flanks.fa"), Path(scratch, PEAK_TABLE)
        save_flanks(given, genome, settings, cache=arguments.cache, fasta=fasta, table=table)
        found = apply_fitted(fitted, fasta, arguments.threads)
        found = replace(found, inputs=[{"path": str(given), "sha256": checksum(given)}])
        write_results(found, outputs, arguments, beside=[table])


def _is_peak_file(path: Path) -> bool:
    from thicweed_core.io.peaks.reader import read_peak_file

    try:
        return not is_fasta(path) and bool(read_peak_file(path, "0-based"))
    except InputError:
        return False
