"""A Snakemake that has none of the private parts in use."""

import pytest

from tests.demo import CHECKOUT
from thicweed_core.base.errors import InputError
from thicweed_core.project.project import load_project
from thicweed_core.running import internals
from thicweed_core.running.failures import wind_up
from thicweed_core.running.outdir import Outdir


def test_a_failed_run_ends_with_a_hint(capsys):
    wind_up(object(), {}, {})
    assert "the logs of the failed jobs" in capsys.readouterr().err


def test_the_outputs_of_every_possible_job_are_guarded(tmp_path):
    class Rule:
        name, benchmark = "flanks", None
        output, log = [tmp_path / "{dataset,[^/]+}/peaks.tsv"], [tmp_path / "{dataset}/logs/a.log"]

    (tmp_path / "simulated_gamma").mkdir()
    (tmp_path / "simulated_gamma/peaks.tsv").write_text("mine")
    outdir = Outdir(load_project({"outdir": str(tmp_path)}, CHECKOUT), [Rule], [])
    with pytest.raises(InputError, match=r"simulated_gamma/peaks\.tsv: was not written"):
        outdir.claim(internals.planned_jobs(object()))
