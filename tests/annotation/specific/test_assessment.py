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
from thicweed_core.base.errors import InputError
from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.io.peaks.reader import Peak, read_peak_file
from thicweed_core.motifs.proteins import factor_key
from thicweed_core.pipeline.project.project import load_project
from thicweed_core.sequences.cutting import cut_flanks
from thicweed_core.sequences.index import open_genome
from thicweed_core.sequences.settings import FlankSettings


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
    marks = {spells(c, EVERYONES): result.ubiquitous[c.motif.id] for c in found.motifs}
    assert marks == {True: True} | ({False: False} if word else {})
    assert [each.standing.share for each in result.specific] == [
        motif.share.estimate for motif in found.motifs if word and spells(motif, word)
    ]
    assert list(result.crowding) == [11] * CROWDED + [0] * EACH
    assert (result.factors, result.caveat) == (11, "")


def test_the_second_search_finds_what_the_clustering_lacks(study):
    found = study.clustered("TF0")  # its clusters stay, as those of repeats would
    found = replace(found, motifs=[], model=replace(found.model, patterns=()))
    (only,) = assess(found, study.compendium(), ["TF0"]).specific
    assert spells(only.cluster, OWN) and only.cluster.motif.id.startswith("further")
    assert only.standing.share == pytest.approx(2 / 3 * EACH / (CROWDED + EACH), abs=0.03)


def test_experiments_of_the_same_factor_do_not_count_under_any_name(study):
    found, own = study.clustered("TF0"), study.peaks["TF0"]
    others = list(study.peaks.items())[1:]
    alone = assess(found, study.compendium(others), ["SPI1"])
    among = assess(found, study.compendium([*others, ("PU.1", own), ("Spi1", own)]), ["SPI1"])
    assert among.specific[0].standing[:2] == alone.specific[0].standing[:2]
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


def test_another_assembly_is_refused_or_judges_nothing(study):
    for peak, words in [(("chr1", 10**8), "another assembly"), (("chrIV", 5), "chrIV")]:
        with pytest.raises(InputError, match=f"x.bed.*{words}.*Give the genome"):
            study.compendium([("TF1", [Peak(7, *peak, "", 0)])])
    rng = np.random.default_rng(3)

    def elsewhere(draw):
        pairs = [(f, [Peak(1, "chr1", int(at), "", 0) for at in draw()]) for f in FACTORS]
        return assess(study.clustered("TF0"), study.compendium(pairs), [])

    crowded = rng.integers(3_000_000, size=2000)
    moved = elsewhere(lambda: crowded)
    assert "same assembly" in moved.caveat and not moved.specific
    # On naked DNA, no factor's peaks meet another's.
    naked = elsewhere(lambda: rng.integers(3_000_000, size=2000))
    assert naked.specific and not naked.caveat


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


def test_unbound_dna_has_no_specific_motif_though_other_factors_peaks_lack_its_words(tmp_path):
    """Tracts of one word lie all over this genome, but in no factor's peaks."""
    study, rng = Study(tmp_path), np.random.default_rng(5)
    found = study.clustered("TF0")

    def unbound(share):
        texts = list(map(decode, rng.integers(4, size=(len(found.labels), 150))))
        places = rng.integers(60, 80, len(texts))
        tracts = [
            t[:at] + "TTAGGCATCAAG" + t[at + 12 :] for t, at in zip(texts, places, strict=True)
        ]
        return [both[int(rng.random() < share)] for both in zip(texts, tracts, strict=True)]

    peaks = Sequences.from_strings(unbound(0.5), found.sequences.ids)
    for share, expected in [(0.5, 0), (0, 1)]:
        controls = unbound(share) + unbound(share)
        found = cluster(peaks, control=controls)
        assert len(assess(found, study.compendium(), ["TF0"], controls).specific) == expected


def test_a_site_of_the_strong_peaks_comes_before_one_of_the_weak(study):
    found, rng = study.clustered("TF5"), np.random.default_rng(6)
    words, texts = [OWN[::-1], "CCGATTAGGTCA"], found.sequences.strings()
    kinds = rng.integers(2, size=len(texts))
    texts = [t[:110] + words[kind] + t[122:] for t, kind in zip(texts, kinds, strict=True)]
    found = cluster(Sequences.from_strings(texts, found.sequences.ids))
    for strong, word in enumerate(words):
        strengths = (kinds == strong) + rng.random(len(kinds))
        specific = assess(found, study.compendium(), ["TF5"], None, strengths).specific
        assert spells(specific[0].cluster, word)


def test_the_published_methods_clusters_are_judged_too(study):
    found = cluster(study.clustered("TF0").sequences, method="published")
    (only,) = assess(found, study.compendium(), ["TF0"]).specific
    assert spells(only.cluster, OWN)
    assert only.standing.share == pytest.approx(2 / 3 * EACH / (CROWDED + EACH), abs=0.04)


def test_a_tag_or_a_modification_leaves_the_protein_what_it_is():
    names = ["eGFP-ZNF143", "3xFLAG-ZNF143", "POLR2AphosphoS5", "unc-62::GFP", "HAND2", "c-Myc"]
    plain = ["ZNF143", "ZNF143", "POLR2A", "unc-62", "HAND2", "MYC"]
    assert list(map(factor_key, names)) == list(map(factor_key, plain))
    assert len(set(map(factor_key, [*names, "ND2", "eGFP-ZNF14"]))) == 7
