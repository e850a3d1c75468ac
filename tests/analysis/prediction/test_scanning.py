import gzip
from itertools import product

import numpy as np
import pandas as pd
import pysam
import pytest

from tests.analysis.prediction.planted import LONG, PARTNER, SHORT, dna, opposite, peaks, put, write
from thicweed_core import InputError, apply_model, cluster, scan_sites
from thicweed_core.analysis.prediction import scanning
from thicweed_core.analysis.prediction.fitted import fitted_of
from thicweed_core.analysis.prediction.kernels import loss_chances
from thicweed_core.analysis.prediction.lanes import Lanes
from thicweed_core.base.sequences import N, encode
from thicweed_core.cli import main

PLANTED = {0: LONG, 700: opposite(LONG), 1500: SHORT, 2200: PARTNER, 3000 - len(LONG): LONG}


@pytest.fixture(scope="module")
def text():
    text = dna(np.random.default_rng(0), 3000)
    for at, word in PLANTED.items():
        text = put(text, word, at)
    return put(text, LONG[:14] + "N" + LONG[15:], 1000)


def test_planted_sites_are_listed_once_each_and_none_with_an_n(folder, text):
    sites = scan_sites(folder, [text.lower()], max_p=3e-6)
    assert list(sites.cluster) == [f"motif_{number}" for number in (1, 1, 2, 3, 1)]
    assert list(zip(sites.start, sites.end, strict=True)) == [
        (at, at + len(word)) for at, word in PLANTED.items()
    ]
    assert sites.strand[0] == sites.strand[4] != sites.strand[1]
    assert min(sites.bits[:2]) > 25 and sites.posterior.min() > 0.99


@pytest.mark.parametrize("odds", [0.002, 1])
def test_the_sieve_keeps_every_hit_that_plain_code_finds(found, text, odds):
    lanes = Lanes(fitted_of(found))
    codes, least = np.pad(encode(text), lanes.frame, constant_values=N), lanes.least_for(odds)[:1]
    windows = np.lib.stride_tricks.sliding_window_view(codes, lanes.frame)
    steps = lanes.sieve.weights[:, range(lanes.frame), windows].sum(axis=2)
    spans = np.array([[lanes.frame, len(codes) - lanes.frame]])
    hits = lanes.hits(codes, spans, np.zeros(1, int), least)
    expected = np.argwhere(steps >= least.T).tolist()
    assert sorted(map(list, zip(hits.lanes, hits.origins, strict=True))) == expected != []
    assert (hits.steps == steps[hits.lanes, hits.origins]).all()


def test_a_scan_of_peaks_lists_the_sites_that_apply_does(found):
    texts = peaks(np.random.default_rng(8), (60, 60, 20))
    scanned, own = scan_sites(found, texts), apply_model(found, texts).occurrences
    own = own.subset(own.posteriors > 0.99)
    bits = scanned.set_index(["chrom", "cluster", "start", "end"]).bits
    keys = [(str(row + 1), f"motif_{n}", *span) for row, n, *span in zip(*own[:4], strict=True)]
    assert len(keys) > 100
    assert list(bits[keys]) == pytest.approx(list(own.scores), abs=2)  # strata differ


@pytest.mark.parametrize(("piece", "batch"), [(17, 300), (100, 1), (709, 2000)])
def test_a_scan_does_not_depend_on_where_the_dna_is_cut(found, text, monkeypatch, piece, batch):
    texts = [text, "", SHORT[:4], SHORT[:-3] * 40 + LONG * 5]
    whole = scan_sites(found, texts, max_p=0.01)
    monkeypatch.setattr(scanning, "PIECE", piece)
    monkeypatch.setattr(scanning, "BATCH", batch)
    pd.testing.assert_frame_equal(scan_sites(found, texts, max_p=0.01, threads=2), whole)


def test_the_other_strand_has_the_same_sites(found, text):
    one, other = (scan_sites(found, [each], max_p=0.002) for each in (text, opposite(text)))
    assert sorted(zip(one.start, one.bits, strict=True)) == sorted(
        zip(len(text) - other.end, other.bits, strict=True)
    )


def test_chances_are_those_of_all_words():
    rng = np.random.default_rng(0)
    steps, words = rng.integers(0, 9, (3, 4)), rng.dirichlet(np.ones(64)).reshape(4, 4, 4)
    expected = np.zeros(steps.max(axis=1).sum() + 1)
    for word in product(range(4), repeat=5):
        later = [words[word[i : i + 3]] / words[word[i : i + 2]].sum() for i in (1, 2)]
        expected[steps[range(3), word[2:]].sum()] += words[word[:3]] * np.prod(later)
    starts = words.sum(axis=2).ravel()
    chain = starts, words.reshape(16, 4) / starts[:, None]
    assert loss_chances(steps, *chain, len(expected) - 1).sum(axis=0) == pytest.approx(expected)


def test_unbound_dna_has_no_more_sites_than_the_p_value_says(found):
    sites = scan_sites(found, [dna(np.random.default_rng(1), 1_000_000)])
    assert sites.p_value.max() <= 1e-4
    assert 20 < sites.cluster.value_counts().max() < 1.25 * 200


def test_regions_a_genome_and_sequences_give_one_answer(folder, text, tmp_path, caplog):
    genome, bed = write(tmp_path / "g.fa", [text, text]), tmp_path / "r.bed"
    bed.write_text("s1\t705\t1600\ns1\t600\t710\ns0\t1\t50\nother\t0\t9\ns0\t2900\t9000\n")

    def lines(*words, out="a.bed"):
        options = "--out", tmp_path / out, "--cache", tmp_path / "cache", "--max-p", 3e-6
        assert main(list(map(str, ["scan", folder, *words, *options]))) == 0
        with (gzip.open if out.endswith(".gz") else open)(tmp_path / out, "rt") as handle:
            return handle.read().splitlines()

    whole = lines("--genome", genome)
    assert whole == lines(genome, out="a.bed.gz")
    assert whole[1].split("\t")[:4] == ["s0", "700", "719", "motif_1"]
    assert {line.split("\t")[5] for line in whole} == {"+", "-"}
    assert lines(bed, "--genome", genome) == [whole[4], whole[6], whole[7]]
    assert "1 regions are not scanned" in caplog.text
    with pytest.raises(InputError, match="give their genome"):
        scan_sites(folder, bed)
    bed.write_text("s0\t900000\t900100\n")
    words = ["scan", folder, bed, "--genome", genome, "--cache", tmp_path / "cache"]
    assert main(list(map(str, [*words, "--out", tmp_path / "b.bed"]))) == 1


def test_headers_that_name_regions_give_sorted_places_that_tabix_indexes(folder, text, tmp_path):
    records = {
        "chr2:5650-5800(-)": opposite(text[650:800]),
        "gene": text[1450:1550],
        "chr2:5000-5100": text[:100],
        "hit range=chr10:1451-1550 strand=+": text[1450:1550],
        "gene ": text[:100],
    }
    (tmp_path / "a.fa").write_text("".join(f">{name}\n{dna}\n" for name, dna in records.items()))
    out = str(tmp_path / "a.bed.gz")
    assert main(["scan", str(folder), str(tmp_path / "a.fa"), "--out", out, "--max-p", "3e-6"]) == 0
    sites, whole = pd.read_table(out, header=None), scan_sites(folder, [text], max_p=3e-6)
    assert list(zip(sites[0], sites[1], strict=True)) == [
        *(("chr10", 1500), ("chr2", 5000), ("chr2", 5700), ("gene", 0), ("gene", 50))
    ]
    assert list(sites[5]) == list(whole.strand[[2, 0, 1, 0, 2]])
    pysam.tabix_index(out, preset="bed")
    with pysam.TabixFile(out) as indexed:
        assert len(list(indexed.fetch("chr2", 5710, 5720))) == 1


def test_a_model_of_one_strand_reads_each_region_on_its_own(stranded, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    unit = put(put(dna(np.random.default_rng(2), 100), SHORT, 20), opposite(SHORT), 60)
    genome, bed = write(tmp_path / "g.fa", [unit * 3]), tmp_path / "r.bed"
    bed.write_text(
        "".join(f"s0\t{100 * i}\t{100 * i + 100}\tG>A\t0\t{s}\n" for i, s in enumerate("+-."))
    )
    (tmp_path / "a.fa").write_text(f">s0:100-200(-)\n{opposite(unit)}\n")

    def sites(*source, **genome):
        table = scan_sites(stranded, *source, **genome, max_p=3e-6)
        return list(zip(table.start, table.strand, strict=True))

    assert sites(bed, genome=genome) == [(20, "+"), (160, "-"), (220, "+"), (260, "-")]
    assert sites(tmp_path / "a.fa") == [(160, "-")]
    assert len(sites(genome=genome)) == 6


def test_a_short_motifs_best_word_is_a_site_whatever_lies_beside_it():
    rng = np.random.default_rng(5)
    texts = [put(dna(rng, 60), "TGCATG" + rng.choice(list("TTACG")), 25) for _ in range(600)]
    sites = scan_sites(cluster(texts, reverse_complements=False), texts)
    assert np.count_nonzero(sites.start == 25) > 595


def test_a_motif_too_short_for_the_threshold_is_named(found, text, caplog):
    assert set(scan_sites(found, [text], max_p=1e-9).cluster) == {"motif_1"}
    assert "motif_2 is too short" in caplog.text
    assert list(scan_sites(found, ["ACGT"])) == list(scanning.SITE_COLUMNS)


def test_a_model_with_no_motif_says_so():
    rng = np.random.default_rng(0)
    with pytest.raises(InputError, match="has no motif"):
        scan_sites(cluster([dna(rng, 60) for _ in range(30)]), ["ACGT"])


def test_no_file_of_the_users_or_of_the_result_is_replaced(folder, tmp_path):
    fasta, own = write(tmp_path / "a.fa", [LONG]), write(tmp_path / "own.bed", ["A"])
    for out in (fasta, own, folder / "clusters.tsv"):
        before = out.read_bytes()
        assert main(["scan", str(folder), str(fasta), "--out", str(out)]) == 1
        assert out.read_bytes() == before
