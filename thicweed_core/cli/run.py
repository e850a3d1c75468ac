"""`thicweed run`: run the packaged workflow in the current folder."""

import os
from argparse import ArgumentParser, Namespace

from thicweed_core.pipeline.shipped import PROJECT_CONFIG, snakemake_command


def configure(parser: ArgumentParser) -> None:
    parser.usage = "thicweed run [--cores N] [--config KEY=VALUE ...] [any option of Snakemake]"
    parser.epilog = (
        f"All arguments go to Snakemake. {PROJECT_CONFIG} is read if it is here and no "
        "--configfile is given. With no data sets, the simulated study runs."
    )


def run(arguments: Namespace) -> None:
    command = snakemake_command(arguments.passed_on)
    os.execv(command[0], command)  # so that signals reach Snakemake itself
