"""What `thicweed run` prints of a workflow's log."""

import io

from thicweed_core.cli.run import _show


def test_a_warning_that_every_data_set_has_hides_no_other(capsys):
    usual = [f"thicweed: warning: {n}.bed: no repeats. Is it soft-masked?\n" for n in range(50)]
    others = ["thicweed: warning: a.bw: has no value on chrX.\n", "thicweed: open report.html\n"]
    _show(usual + others, log := io.StringIO())
    shown = capsys.readouterr().err.splitlines(keepends=True)
    assert (shown[:3], shown[4:]) == (usual[:3], others) and "full log" in shown[3]
    assert log.getvalue() == "".join(usual + others)
