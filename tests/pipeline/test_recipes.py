import os
import time

from thicweed_core.pipeline import recipes
from thicweed_core.pipeline.recipes import stamp_of


def test_a_large_file_is_read_once_and_again_if_it_changes_under_its_old_date(
    tmp_path, monkeypatch
):
    (path := tmp_path / "genome.fa").write_bytes(b"A" * 10**6)
    before, first = path.stat(), stamp_of(path, tmp_path)
    recipes._remembered.cache_clear()  # as in a new run
    with monkeypatch.context() as patch:
        patch.delattr(recipes, "stamp")
        assert stamp_of(path, tmp_path) == first
    os.utime(path, (0, 0))
    assert stamp_of(path, tmp_path) == first
    time.sleep(0.02)  # file times move in ticks
    path.write_bytes(b"A" * (10**6 - 1) + b"C")
    os.utime(path, ns=(before.st_atime_ns, 0))
    assert stamp_of(path, tmp_path) != first


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path):
    (path := tmp_path / "genome.fa").write_bytes(b"A" * 10**6)
    assert stamp_of(path, path / "cache") == stamp_of(path, tmp_path) != ""
