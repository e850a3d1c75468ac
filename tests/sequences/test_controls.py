"""Controls drawn from a simulated genome whose GC content rises around each peak."""

import numpy as np
import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.base.regions import parse_region
from thicweed_core.base.sequences import decode
from thicweed_core.io.fasta import read_fasta
from thicweed_core.sequences.flanks import save_flanks
from thicweed_core.sequences.overlaps import unbound
from thicweed_core.sequences.settings import FlankSettings

SUMMITS = np.arange(5000, 995_000, 5000)
BLACKLIST = (100_000, 200_000)


@pytest.fixture(scope="module")
def chromosome():
    rng, places = np.random.default_rng(0), np.arange(1_000_000)
    gc = np.where((places + 700) % 5000 < 1400, 0.65, 0.35)
    coin = rng.integers(2, size=len(places))
    text = decode(np.where(rng.random(len(places)) < gc, 1 + coin, 3 * coin))
    pieces = (text[at : at + 5000] for at in range(0, len(text), 5000))
    return "".join(p[:400] + p[400:410].lower() + p[410:4500] + "N" + p[4501:] for p in pieces)


@pytest.fixture
def draw(tmp_path, chromosome):
    def run(summits=SUMMITS, text=chromosome, seed=1, reach=0, **options):
        genome, peaks, banned = (tmp_path / name for name in ("g.fa", "p.bed", "b.bed"))
        genome.write_text(f">chr1\n{text}\n")
        peaks.write_text("".join(f"1\t{s - reach}\t{s + reach + 1}\n" for s in summits))
        banned.write_text("1\t{}\t{}\n".format(*BLACKLIST))
        settings, cut, drawn = FlankSettings(**options), tmp_path / "p.fa", tmp_path / "c.fa"
        files = {"cache": tmp_path / "cache", "table": tmp_path / "p.tsv", "blacklist": banned}
        save_flanks(peaks, genome, settings, fasta=cut, controls=drawn, seed=seed, **files)
        return read_fasta(drawn)

    return run


def test_controls_are_genome_away_from_peaks_blacklist_repeats_and_each_other(draw, chromosome):
    controls = draw()
    regions = [parse_region(name, 150) for name in controls.ids]
    assert controls.strings() == [chromosome[r.start : r.end] for r in regions]
    assert "N" not in "".join(controls.strings())
    starts = np.sort([region.start for region in regions])
    assert len(starts) >= len(SUMMITS)
    assert np.diff(starts).min() >= 150
    assert np.abs(starts[:, None] + 75 - SUMMITS).min() >= 300
    assert not ((starts + 150 > BLACKLIST[0]) & (starts < BLACKLIST[1])).any()


@pytest.mark.parametrize(("step", "reach"), [(1, 1000), (20, 40_000)])
def test_no_control_touches_a_broad_peak_even_one_that_was_dropped(draw, step, reach):
    summits = SUMMITS[9::step] + np.resize([0, 405], len(SUMMITS[9::step]))  # half lie in repeats
    starts = np.array([parse_region(name, 150).start for name in draw(summits, reach=reach).ids])
    assert len(starts) >= len(summits)
    assert not (
        (starts[:, None] + 150 > summits - reach) & (starts[:, None] <= summits + reach)
    ).any()


def test_controls_have_the_gc_content_of_the_peaks_and_not_of_the_genome(draw):
    assert np.isin(draw().codes, [1, 2]).mean() == pytest.approx(
        0.65, abs=0.04
    )  # the genome has 0.43


def test_the_seed_decides_the_draw(draw):
    assert draw().ids == draw().ids != draw(seed=2).ids


@pytest.mark.parametrize("policy", ["mask", "keep"])
def test_repeats_are_treated_as_in_the_peaks(draw, chromosome, policy):
    controls = draw(repeats=policy)
    originals = [chromosome[slice(*parse_region(name, 150)[1:3])] for name in controls.ids]
    assert not all(text.isupper() for text in originals)
    change = str.maketrans("acgt", "NNNN" if policy == "mask" else "ACGT")
    assert controls.strings() == [text.translate(change) for text in originals]


def test_a_genome_with_no_room_is_refused(draw):
    with pytest.raises(InputError, match="no place free of peaks"):
        draw([100], "ACGT" * 75 + "N" * 200_000)


@pytest.mark.parametrize("elsewhere", [True, False])
def test_islands_are_matched_far_away_or_else_the_mismatch_is_counted(draw, caplog, elsewhere):
    rng, places = np.random.default_rng(1), np.arange(1_000_000)
    summits = np.arange(300_000, 400_000, 2000)
    is_island = np.isin((places + 100) // 200, summits // 200) | (elsewhere & (places > 900_000))
    coin = rng.integers(2, size=len(places))
    is_gc = rng.random(len(places)) < np.where(is_island, 0.7, 0.3)
    controls = draw(summits, decode(np.where(is_gc, 1 + coin, 3 * coin)))
    assert len(set(controls.ids)) == len(controls) >= 150
    assert (abs(np.isin(controls.codes, [1, 2]).mean() - 0.7) < 0.03) == elsewhere
    assert ("only come near the peaks" in caplog.text) != elsewhere


def test_given_controls_that_overlap_a_peak_are_left_out_and_counted(tmp_path, caplog):
    peaks, given = tmp_path / "p.fa", tmp_path / "c.fa"
    peaks.write_text(">chr1:10-14\nACGT\n")
    given.write_text(apart := ">chr1:14-18\nACGT\n>chr2:10-14\nACGT\n>unplaced\nACGT\n")
    assert unbound(given, peaks) == given
    given.write_text(f">chr1:13-17\nTACG\n{apart}")
    assert list(unbound(given, peaks).ids) == ["chr1:14-18", "chr2:10-14", "unplaced"]
    assert "1 controls overlap a peak" in caplog.text
