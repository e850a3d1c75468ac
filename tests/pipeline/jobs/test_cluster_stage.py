from thicweed_core.pipeline.jobs.cluster import usable_control


def test_too_few_drawn_controls_are_left_out_with_a_warning(tmp_path, caplog):
    (path := tmp_path / "controls.fa").write_text(">a\nACGT\n" * 19)
    assert usable_control([path], drawn=False) == path
    assert usable_control([path], drawn=True) is None
    assert "too few controls" in caplog.text
    path.write_text(">a\nACGT\n" * 20)
    assert usable_control([path], drawn=True) == path
