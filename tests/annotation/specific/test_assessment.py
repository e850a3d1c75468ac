"""Specific and ubiquitous motifs, crowding, and the compendium that they rest on."""

from dataclasses import replace

import numpy as np
import pytest

from tests.annotation.specific.study import (
    CROWDED,
    EACH,
    EVERYONES,
    FACTORS,
    FAMILYS,
    OWN,
    write_study,
)
from tests.demo import CHECKOUT
from thicweed_core import cluster
from thicweed_core.annotation.specific.assessment import assess
from thicweed_core.annotation.specific.compendium import NEAR, Experiment, build_compendium
from thicweed_core.annotation.specific.factors import factor_key
from thicweed_core.annotation.specific.sites import Scanner, probe_for
from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.io.peaks.reader import Peak, read_peak_file
from thicweed_core.pipeline.project.project import load_project
from thicweed_core.sequences.cutting import cut_flanks
from thicweed_core.sequences.index import open_genome
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.sequences.simulated import word_motif


class Study:
    def __init__(self, folder):
        self.folder, self.rows = folder, write_study(folder)
        self.genome = open_genome(folder / "genome.fa", folder / "cache")
        self.peaks = {factor: read_peak_file(folder / f"{factor}.bed") for factor in FACTORS}

    def compendium(self, pairs=None):
        experiments = [Experiment(f, "x.bed", peaks) for f, peaks in pairs or self.peaks.items()]
        return build_compendium(experiments, self.genome, FlankSettings(), {})

    def clustered(self, factor):
        texts = cut_flanks([self.peaks[factor]], self.genome, FlankSettings()).texts
        return cluster(Sequences.from_strings(texts.values(), list(map(str, texts))))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("study"))


def spells(cluster, word):
    core = cluster.core
    return word[2:-2] in f"{core.consensus} {core.reverse_complement().consensus}"


@pytest.mark.parametrize(("factor", "word"), [("TF0", OWN), ("TF1", FAMILYS), ("TF5", None)])
def test_own_and_family_sites_are_specific_and_everyones_is_ubiquitous(study, factor, word):
    found = study.clustered(factor)
    result = assess(found, study.compendium(), [factor])
    assert [spells(each.cluster, word) for each in result.specific] == [True] * bool(word)
    marks = {spells(c, EVERYONES): result.ubiquitous[c.motif.id] for c in found.clusters}
    assert marks == {True: True} | ({False: False} if word else {})
    assert list(result.crowding) == [11] * CROWDED + [0] * EACH
    assert (result.factors, result.caveat) == (11, "")


def test_the_second_search_finds_what_the_clustering_lacks(study):
    found = replace(study.clustered("TF0"), clusters=[], partners=[], unreported=())
    (only,) = assess(found, study.compendium(), ["TF0"]).specific
    assert spells(only.cluster, OWN) and only.variants == []
    assert only.standing.share == pytest.approx(2 / 3 * EACH / (CROWDED + EACH), abs=0.02)


def test_experiments_of_the_same_factor_do_not_count_under_any_name(study):
    found, own = study.clustered("TF0"), study.peaks["TF0"]
    others = list(study.peaks.items())[1:]
    alone = assess(found, study.compendium(others), ["SPI1"])
    among = assess(found, study.compendium([*others, ("PU.1", own), ("Spi1", own)]), ["SPI1"])
    assert among.specific[0].standing == alone.specific[0].standing
    assert list(among.crowding) == list(alone.crowding)


def test_crowding_counts_factors_as_a_plain_loop_does(study):
    rng = np.random.default_rng(2)
    summits = {factor: rng.integers(100, 5000, 15) for factor in FACTORS}
    pairs = [(f, [Peak(1, "chr1", int(at), "", 0) for at in each]) for f, each in summits.items()]
    compendium, places = study.compendium(pairs), np.arange(5200)
    near = [(abs(places[:, None] - summits[f]) <= NEAR).any(axis=1) for f in FACTORS[1:]]
    assert list(compendium.cover.depth(places, compendium.numbers_of(["tf0"]))) == list(sum(near))


def test_a_compendium_with_too_few_peaks_judges_nothing(study):
    few = study.compendium([(factor, peaks[:20]) for factor, peaks in study.peaks.items()])
    result = assess(study.clustered("TF0"), few, ["TF0"])
    assert "too small" in result.caveat and not result.specific and not result.ubiquitous


def test_another_assembly_is_refused_or_doubted(study):
    for peak, words in [(("chr1", 10**8), "another assembly"), (("chrIV", 5), "chrIV")]:
        with pytest.raises(InputError, match=f"x.bed.*{words}.*Give the genome"):
            study.compendium([("TF1", [Peak(7, *peak, "", 0)])])
    rng = np.random.default_rng(3)
    moved = [
        (factor, [Peak(1, "chr1", int(at), "", 0) for at in rng.integers(3_000_000, size=2000)])
        for factor in FACTORS
    ]
    assert "same assembly" in assess(study.clustered("TF5"), study.compendium(moved), []).caveat


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda rows: rows[:10], "has 9 of the 10 different factors"),
        (lambda rows: [*rows, "x\tTF1.bed\t"], "have no factor: x"),
        (lambda rows: [*rows, "x\tlost.bed\tTF1"], "line 14.*lost.bed"),
    ],
)
def test_a_bad_sheet_is_refused_before_any_work(study, change, words):
    (sheet := study.folder / "bad.tsv").write_text("\n".join(change(study.rows)))
    files = {"datasets": "all.tsv", "genome": "genome.fa", "compendium": sheet}
    with pytest.raises(InputError, match=words):
        load_project({key: str(study.folder / file) for key, file in files.items()}, CHECKOUT)


def test_a_short_motifs_best_word_is_a_site_on_either_strand_and_only_where_asked():
    texts = ["C" * at + word + "C" * (94 - at) for word in ("TGATAA", "TTATCA") for at in (47, 5)]
    sequences = Sequences.from_strings([*texts, "C" * 47 + "TGATAT" + "C" * 47, ""])
    probe = probe_for(Motif("m", word_motif("TGATAA"), 100), (1e-6,))
    for options, expected in [
        ({"both_strands": True}, [0, 1, 2, 3]),
        ({"both_strands": True, "central": 0.4}, [0, 2]),
        ({"both_strands": False}, [0, 1]),
    ]:
        assert list(np.flatnonzero(Scanner(sequences, **options).holds(probe)[0])) == expected


def test_a_long_motif_has_no_site_in_random_dna():
    rng = np.random.default_rng(4)
    texts = list(map(decode, rng.integers(4, size=(301, 150))))
    probe = probe_for(Motif("m", word_motif(texts[0][50:98]), 100), (1e-4,))
    held = Scanner(Sequences.from_strings(texts), both_strands=True).holds(probe)[0]
    assert list(np.flatnonzero(held)) == [0]


def test_a_tag_or_a_modification_leaves_the_protein_what_it_is():
    names = ["eGFP-ZNF143", "3xFLAG-ZNF143", "POLR2AphosphoS5", "unc-62::GFP", "HAND2", "c-Myc"]
    plain = ["ZNF143", "ZNF143", "POLR2A", "unc-62", "HAND2", "MYC"]
    assert list(map(factor_key, names)) == list(map(factor_key, plain))
    assert len(set(map(factor_key, [*names, "ND2", "eGFP-ZNF14"]))) == 7
