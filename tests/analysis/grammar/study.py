"""The simulated regions, through the commands."""

import numpy as np
import pytest

from tests.analysis.grammar.regions import write_study
from thicweed_core.cli import main


def thicweed(*words):
    return main([*map(str, words), "--quiet"])


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    """The folder, with the result in `out`, and what `regions` gave."""
    folder = tmp_path_factory.mktemp("grammar")
    made, fasta = write_study(folder, np.random.default_rng(1)), folder / "in.fa"
    genome = "--genome", folder / "genome.fa", "--cache", folder / "cache", "--flank", 60
    assert not thicweed("flanks", folder / "in.narrowPeak", *genome, "--out", fasta)
    options = "--control", folder / "controls.fa", "--no-plots", "--report"
    assert not thicweed("cluster", fasta, *options, "--out", folder / "out")
    return folder, *made
