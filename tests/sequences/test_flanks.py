import gzip
from collections import Counter

import pytest

from thicweed_core.cli import main
from thicweed_core.io.peaks.reader import read_peak_file
from thicweed_core.io.tsv import read_tsv
from thicweed_core.sequences.cutting import STATUSES, cut_flanks
from thicweed_core.sequences.index import open_genome
from thicweed_core.sequences.settings import FlankSettings

#            0         10        20        30
CHROMOSOME = "ACGTTGCAGTCCaGTTGAtcgaTGCNAGGCTTAACG"


@pytest.fixture
def flanks(tmp_path):
    """Run the command on 1 bp peaks; return its exit code, FASTA and statuses."""
    (tmp_path / "genome.fa").write_text(f">chr1\n{CHROMOSOME}\n")

    def run(summits, *options, out="out.fa"):
        rows = [summit if isinstance(summit, tuple) else ("chr1", summit) for summit in summits]
        (tmp_path / "peaks.bed").write_text("".join(f"{c}\t{s}\t{s + 1}\n" for c, s in rows))
        paths = {"--genome": "genome.fa", "--out": out, "--cache": "cache"}
        files = [f"{flag}={tmp_path / name}" for flag, name in paths.items()]
        if code := main(["flanks", str(tmp_path / "peaks.bed"), *files, "--flank=2", *options]):
            return code, None, None
        statuses = read_tsv(tmp_path / "out.peaks.tsv")["status"]
        return code, (tmp_path / out).read_text().split(), statuses

    return run


def test_every_row_is_accounted_for(flanks):
    _, fasta, statuses = flanks([2, 1, 34, 35, ("chr9", 5), 24, 11, ("1", 2), 10])
    assert fasta == [">chr1:0-4", "ACGT", ">chr1:32-36", "AACG", ">chr1:8-12", "GTCC"]
    assert " ".join(statuses) == (
        "kept past_end kept past_end chromosome_missing has_n repeat duplicate kept"
    )


@pytest.mark.parametrize(
    ("option", "windows"),
    [
        ("--repeats=drop", ["ACGT"]),
        ("--max-repeat-share=0.25", ["ACGT", "CCaG"]),
        ("--repeats=mask", ["ACGT", "CCNG", "GANN"]),
        ("--repeats=keep", ["ACGT", "CCaG", "GAtc"]),
    ],
)
def test_repeat_policies(flanks, option, windows):
    assert flanks([2, 12, 18], option)[1][1::2] == windows


@pytest.mark.parametrize(
    ("summits", "options", "message"),
    [
        ([12], [], "no peak is left: 1 in a repeat (lower case). Set repeats to 'keep'"),
        ([("scaffold7", 5)], [], "(scaffold7) is in"),
        ([2], ["--flank=0"], "flank is 0"),
        ([2], ["--max-repeat-share=25"], "from 0 to 1"),
        ([2], ["--max-repeat-share=0.5", "--repeats=keep"], "no effect"),
    ],
)
def test_refusals_name_the_cause(flanks, capsys, tmp_path, summits, options, message):
    assert flanks(summits, *options)[0] == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out.fa").exists()


def test_the_genome_is_never_overwritten(flanks, tmp_path):
    assert flanks([2], out="genome.fa")[0] == 1
    assert CHROMOSOME in (tmp_path / "genome.fa").read_text()


def test_doubtful_input_is_warned_of(flanks, caplog):
    flanks([("1", 2)])
    for warning in ("reading 1 as the genome's chr1", "soft-masked"):
        assert warning in caplog.text


def test_peaks_or_a_blacklist_of_another_assembly_are_refused(flanks, tmp_path, capsys):
    assert flanks([2, 900])[0] == 1
    assert "peaks.bed: is of another assembly: its chr1" in capsys.readouterr().err
    (banned := tmp_path / "banned.bed").write_text("chr1\t900\t950\n")
    assert flanks([2], f"--blacklist={banned}")[0] == 1
    assert "banned.bed: is of another assembly" in capsys.readouterr().err
    banned.write_text("chr1\t30\t950\nchr2\t900\t950\n")
    assert flanks([2, ("chr2", 900)], f"--blacklist={banned}")[2] == ["kept", "chromosome_missing"]


def test_a_genome_all_in_lower_case_stops_unless_repeats_are_kept(flanks, tmp_path, capsys, caplog):
    (tmp_path / "genome.fa").write_text(f">chr1\n{CHROMOSOME.lower()}\n")
    assert flanks([2, 8])[0] == 1
    assert "no peak is left: 2 in a repeat" in capsys.readouterr().err
    assert flanks([2, 8], "--repeats=keep")[1][1::2] == ["acgt", "cagt"]
    assert "100.0% of the bases around summits are in lower case" in caplog.text


def test_only_the_cache_and_the_outputs_are_written(flanks, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    (tmp_path / "genome.fa").write_bytes(gzip.compress(f">chr1\n{CHROMOSOME}\n".encode()))
    assert flanks([2])[1] == [">chr1:0-4", "ACGT"]
    names = {path.name for path in tmp_path.iterdir()}
    outputs = {"out.fa", "out.peaks.tsv", "out.in_repeats.fa", ".thicweed-files.json"}
    assert names == {"genome.fa", "peaks.bed", "cache", *outputs}
    assert not list(tmp_path.glob("cache/**/.partial*"))


def test_too_many_bases_are_refused_before_the_genome_is_read(flanks, tmp_path, capsys):
    assert flanks([2] * 10_001, "--flank=50000")[0] == 1
    assert "Use a smaller flank" in capsys.readouterr().err
    assert not (tmp_path / "cache").exists()


def test_counts_on_encode_peaks(shared_data, tmp_path):
    expected = {  # chromosome missing, N, repeat, kept
        "ZNF143_GM12878.narrowPeak.gz": [33_970, 605, 685, 1_185],
        "CTCF_A549.narrowPeak.gz": [36_650, 767, 844, 1_315],
        "ENCFF002CDP.bed.gz": [42_160, 839, 765, 1_218],
        "REST_Panc1.narrowPeak.gz": [8_249, 98, 98, 406],
    }
    with open_genome(shared_data / "hg19/genome.fa.gz", tmp_path) as genome:
        for name, counts in expected.items():
            peaks = read_peak_file(shared_data / "hg19/peaks" / name)
            found = Counter(cut_flanks([peaks], genome, FlankSettings()).statuses)
            assert [found[status] for status in STATUSES if found[status]] == counts
