import pytest

from thicweed_core.pipeline.command import only_looks


@pytest.mark.parametrize("line", ["-n", "-np", "-c 1 --dry-run", "--report=a.zip", "--list-rules"])
def test_a_run_that_only_looks_is_known(line):
    assert only_looks(line.split())


@pytest.mark.parametrize("line", ["", "-c1 -p", "--nolock", "-R n", "--config n=1", "-F", "-j 4"])
def test_a_run_that_writes_is_known(line):
    assert not only_looks(line.split())
