import numpy as np
import pytest

from benchmarks.synthetic import word_motif
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.motifs.database import Database, load_database
from thicweed_core.motifs.labels import (
    FLAT,
    UNKNOWN,
    is_named,
    label_motifs,
    motifs_of,
    without_arrangement,
)

CTCF, AP1, SP = "CCACCAGGGGGCGC", "ATGACTCAT", "GGGGCGGGGC"
NFY = "CAGCCAATCAGAG"
OCT_SOX, ZNF143 = "ATTTGCATAACAATG", "GCATTCTGGGAATTGTAGTC"


@pytest.fixture(scope="module")
def jaspar():
    return load_database()


def motif(word, name=""):
    return Motif(name or word, word_motif(word), 500, name)


def label(word, database, factor=""):
    """Both strands must agree."""
    strands = [motif(word), motif(word).reverse_complement()]
    forward, reverse = label_motifs(strands, database, factor=factor)
    assert forward == reverse
    return forward


@pytest.mark.parametrize(
    ("word", "text"),
    [
        (CTCF, "CTCF"),
        ("TGGCCACCAGGGGGCGCTA", "CTCF"),
        (f"TGCAGTACCNNNNNNNN{CTCF}", "CTCF long form"),
        (AP1, "FOS/JUN"),
        (SP, "KLF/SP1"),
        ("CCGGAAGT", "ETS"),
        ("AGGAAGTGA", "ETS"),
        ("GGAAGT", "ETS"),
        ("AAAGAGGAAGTG", "SPI"),
        ("AGATAAG", "GATA"),
        ("GTCACGTGAC", "USF"),
        ("TGTAAACA", "FOX"),
        ("GGNCAAAGTCCA", "HNF4"),
        ("AANATGGCGGC", "YY1/ZFP42"),
        ("TTCAGCACCNNGGACAGCNCC", "REST"),
        ("TTCAGCACCNNNNNNNNGGACAGCNCC", "REST (spacer +6 bp)"),
        ("TTCAGCACC", "REST left half site"),
        ("TGGACAGCNCC", "REST right half site"),
        ("ACATTCCNNNACATTCC", "TEAD dimer (tandem, 3 bp)"),
        (f"{NFY}{'N' * 17}{NFY}", "NFY dimer (tandem, 17 bp)"),
        ("AGATAANNNNNTTATCT", "GATA dimer (inverted, 5 bp)"),
        (f"ACATTCCANNNNN{CTCF}", "CTCF + TEAD (5 bp)"),
        (OCT_SOX, "POU + SOX (0 bp)"),
        ("ATTTGCAT", "POU"),
        ("NNNNNNNNNNANNNNNN", FLAT),
    ],
)
def test_a_site_gets_the_name_that_it_is_known_by(word, text, jaspar):
    assert label(word, jaspar).text == text


def test_a_long_promoter_pattern_is_not_named_for_a_short_site_inside_it():
    pattern = "GTNNGCAAACACCGTNACGNNANANTGCANA"
    for factor in ("daf-16", "pha-4", "xbp-1"):
        assert label(pattern, "JASPAR2026:nematodes", factor) == (UNKNOWN, False)


def test_random_words_are_seldom_named(jaspar):
    rng = np.random.default_rng(3)
    words = ["".join(rng.choice(list("ACGT"), rng.integers(12, 21))) for _ in range(60)]
    texts = [each.text for each in label_motifs(map(motif, words), jaspar)]
    assert texts.count(UNKNOWN) >= 54


@pytest.mark.parametrize(
    ("word", "factors", "others"),
    [
        (CTCF, ["CTCF", "CTCFL"], ["ZNF143", "REST", "MAX", "SP1", "TCF12"]),
        (AP1, ["JUND", "FOSL2", "BATF"], ["CREB1", "CEBPB", "MAX"]),
        (SP, ["SP1", "KLF4"], ["ZNF143", "CTCF", "EGR1", "CREB1"]),
        (OCT_SOX, ["POU5F1", "SOX2", "SOX17"], ["FOXA1"]),
        ("ATTTGCAT", ["POU5F1"], ["SOX2"]),
        (ZNF143, ["ZNF143", "THAP11"], ["ZNF384", "ZNF263"]),
        ("AGATAAG", ["GATA1"], ["TAL1"]),
        ("CCGGAAGT", ["GABPA", "ELK1"], ["STAT3", "NFATC1"]),
        ("GCCACGTGGC", ["MXI1", "MAX"], ["TCF12", "RUNX3"]),
        ("AAACCACA", ["RUNX3"], ["MXI1"]),
    ],
)
def test_a_site_is_only_its_own_factors(word, factors, others, jaspar):
    assert [name for name in factors + others if label(word, jaspar, name).own] == factors


@pytest.mark.parametrize(
    ("word", "group", "factor", "text"),
    [
        ("CCGGAAGT", "vertebrates", "gabpa", "GABPA/ETS"),
        ("AGATAAG", "vertebrates", "GATA1", "GATA"),
        (f"ACATTCCANNNNN{CTCF}", "vertebrates", "TEAD4", "CTCF + TEAD (5 bp)"),
        (f"CCGGAAGTNNNNN{CTCF}", "vertebrates", "ELK1", "CTCF + ELK1/ETS (5 bp)"),
        ("ATGAATAATTNAT", "nematodes", "UNC-86", "unc-86 variant"),
    ],
)
def test_an_own_sites_label_includes_its_factor(word, group, factor, text):
    assert label(word, f"JASPAR2026:{group}", factor) == (text, True)


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        *[(text, "ZNF143") for text in ("znf143", "eGFP-ZNF143", "ZNF143-human", " Znf143_K562")],
        ("3xFLAG-GATA-1", "GATA1"),
        ("C/EBPβ", "CEBPB"),
        ("Nkx2.5", "NKX2-5"),
        ("c-Myc", "MYC"),
        ("Oct4", "POU5F1"),
        ("NRSF", "REST"),
        ("PU.1", "Spi1"),
        ("TEAD", "TEAD1"),
        ("n-Myc", "MYCN"),
    ],
)
def test_a_factor_is_known_in_the_spellings_that_people_use(spelling, name, jaspar):
    assert motifs_of(spelling, jaspar)[0].name == name


@pytest.mark.parametrize("factor", ["", "-", "EP300", "ZNF14", "POLR2A", "RAD21", "H3K27ac"])
def test_own_is_unknown_without_a_motif_of_the_factor(factor, jaspar):
    assert label(CTCF, jaspar, factor) == ("CTCF", None)


def test_a_users_database_gives_the_names_and_families(tmp_path):
    first, second = "TACGGATCCA", "GTTCAGCATG"
    known = [motif(first, "Abc1_HUMAN.H11MO.0.A"), motif(first, "Abc2(bZIP)/cells/Homer")]
    known += [motif(second, "my_site"), motif(f"{second}NNCGATTAGC", "my_site::Other")]
    write_meme(tmp_path / "own.meme", known)
    database = load_database(tmp_path / "own.meme")
    assert label(first, database, "abc2") == ("ABC", True)
    assert label(second, database, "Other") == ("my_site", False)
    assert label(f"{second}NNCGATTAGC", database, "Other") == ("my_site + Other", True)
    assert label(f"{first}NNNN{second}", database).text == "ABC + my_site (4 bp)"
    assert label(CTCF, database, "CTCF") == (UNKNOWN, None)


@pytest.mark.parametrize(
    "name",
    ["MA0139.1.CTCF", "CTCF(Zf)/CD4+/Homer", "V$CTCF_01", "CTCF.H12CORE.0.P.B", "CTCF_full"],
)
def test_a_databases_decorations_are_no_part_of_a_name(name):
    assert label(CTCF, Database([motif(CTCF, name)], [""], {}), "ctcf") == ("CTCF", True)


def test_a_database_of_composites_or_of_flat_motifs_is_usable(tmp_path):
    write_meme(tmp_path / "own.meme", [motif(AP1, "FOS::JUN"), motif("NNN", "A::B")])
    assert label(AP1, tmp_path / "own.meme", "jun") == ("FOS + JUN", True)


def test_without_a_database_nothing_is_named():
    assert label(CTCF, "none", "CTCF") == ("", None)
    assert not any(map(is_named, ["", FLAT, UNKNOWN]))


def test_variants_share_a_name_without_their_arrangement():
    labels = ["REST", "REST left half site", "REST (spacer -1 bp)", "REST dimer (tandem, 12 bp)"]
    assert set(map(without_arrangement, labels)) == {"REST"}


@pytest.mark.filterwarnings("error")
def test_any_small_database_labels_any_mixture_of_its_motifs():
    rng, names = np.random.default_rng(0), ["A", "AB1", "AB2", "A::AB1", "A::B::C", "::", "-", "é"]
    for _ in range(150):
        matrices = [rng.dirichlet([0.1] * 4, rng.integers(1, 25)) for _ in range(3)]
        known = [Motif(str(i), m, 20, rng.choice(names)) for i, m in enumerate(matrices)]
        joined = np.concatenate([matrices[i][rng.integers(3) :] for i in rng.integers(3, size=2)])
        queries, factor = [Motif("", joined, 9), *known], rng.choice(names)
        labels = label_motifs(queries, Database(known, [""] * 3, {}), factor=factor)
        assert all(each.text and (is_named(each.text) or not each.own) for each in labels)


def test_a_factor_is_not_taken_for_others_with_its_prefix():
    worm = load_database("JASPAR2026:nematodes")
    assert motifs_of("elt", worm)
    assert not motifs_of("elt-99", worm)
