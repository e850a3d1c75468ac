import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.analysis.prediction.planted import LONG, SHORT, dna, opposite, peaks, put, write
from tests.docs.manual import PAGES, prose, quoted
from thicweed_core import InputError, cluster, score_alleles
from thicweed_core.analysis.prediction import alleles, contexts
from thicweed_core.analysis.prediction.contexts import ALLELE_STATUSES, Context
from thicweed_core.analysis.prediction.fitted import fitted_of
from thicweed_core.cli import main
from thicweed_core.io.alleles import Allele
from thicweed_core.views.plots.alleles import alleles_sheet

BROKEN = put(SHORT, "G", 3)
TEXT = put(put(dna(np.random.default_rng(7), 1200), SHORT, 300), opposite(BROKEN), 600)
TEXT = put(put(put(TEXT, "NNN", 285), LONG, 900), "CAAAAAAC", 100)


def random_pairs(count, seed=0):
    """SNVs, swaps of several bases and indels, in and beside sites, near ends and beside N."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        at = rng.choice([103, 305, 605, 908]) + rng.integers(-12, 12)
        left, right = TEXT[at - rng.integers(1, 80) : at], TEXT[at : at + rng.integers(8, 80)]
        yield left + right, left + dna(rng, rng.integers(4)) + right[rng.integers(4) :]


@pytest.fixture
def from_vcf(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (genome := tmp_path / "g.fa").write_text(f">chr1\n{TEXT[:400].lower()}{TEXT[400:]}\n")

    def score(records):
        lines = ["##fileformat=VCFv4.2", "#CHROM POS ID REF ALT QUAL FILTER INFO"]
        lines += [f"{record} . . ." for record in records]
        (tmp_path / "a.vcf").write_text("\n".join(lines).replace(" ", "\t") + "\n")
        return score_alleles(folder, tmp_path / "a.vcf", genome=genome, max_p=1e-5)

    return score


def test_swapping_the_alleles_flips_the_effect(found):
    pairs = list(random_pairs(300))
    one, other = score_alleles(found, pairs), score_alleles(found, [p[::-1] for p in pairs])
    assert (one.effect == -other.effect).all()
    assert (one.p_value == other.p_value).all()
    assert {*one.change.dropna(), *other.change.dropna()} == set(alleles.CHANGES)
    flips = {"lost": "gained", "gained": "lost", "weaker": "stronger", "stronger": "weaker"}
    assert one.change.replace(flips).equals(other.change)


def test_the_other_strand_scores_alike(found):
    pairs = list(random_pairs(300))
    one = score_alleles(found, pairs)
    other = score_alleles(found, [tuple(map(opposite, pair)) for pair in pairs])
    for name in ("ref_score", "alt_score"):
        assert list(one[name]) == pytest.approx(list(other[name]))
    assert one.change.equals(other.change)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 1000))
def test_the_word_agrees_with_the_effect(found, seed):
    table = score_alleles(found, list(random_pairs(200, seed)))
    assert (table.effect[table.change.isin(["lost", "weaker"])] < 0).all()
    assert (table.effect[table.change.isin(["gained", "stronger"])] > 0).all()
    assert table.change[table.p_value < 0.01].isin(alleles.CHANGES[2:]).all()
    assert list(table.effect) == pytest.approx(list(table.alt_score - table.ref_score))


def test_a_rare_motifs_site_counts_as_much_as_a_common_ones():
    rng, effects = np.random.default_rng(4), []
    for counts in ((100, 900, 0), (900, 100, 0)):
        model = cluster(peaks(rng, counts), window=30)
        row = score_alleles(model, [(TEXT, put(TEXT, "CAAG", 303))]).iloc[0]
        assert (row.change, row.start, row.end) == ("lost", 300, 310)
        effects.append(row.site_effect)
    assert effects[0] == pytest.approx(effects[1], rel=0.35) and max(effects) < -6


def test_flanks_that_hold_no_site_are_not_said_to_lack_one(found):
    flanks = [("ACG", "TTG"), ("N" * 40, TEXT[:40]), ("N" * 40, "N" * 40), (TEXT[:20], TEXT[:20])]
    table = score_alleles(found, [(f"{a}A{b}", f"{a}C{b}") for a, b in flanks])
    assert list(table.status) == ["short_flanks", "short_flanks", "no_flanks", "scored"]
    assert list(table.change.fillna("")) == ["", "", "", "none"]
    assert list(table.effect.isna()) == [False, False, True, False]


def test_a_model_of_one_strand_finds_its_site_on_either(stranded):
    pair = TEXT[250:350], put(TEXT, "GG", 303)[250:350]
    table = score_alleles(stranded, [pair, tuple(map(opposite, pair))])
    assert table[["change", "site", "strand"]].to_numpy().tolist() == [
        ["lost", SHORT, strand] for strand in "+-"
    ]


def test_p_values_are_even_for_random_changes(found):
    rng = np.random.default_rng(3)
    refs = [dna(rng, 81) for _ in range(2000)]
    pairs = [(ref, put(ref, rng.choice(list("ACGT".replace(ref[40], ""))), 40)) for ref in refs]
    p_values = score_alleles(found, pairs).p_value
    assert [np.mean(p_values <= p) for p in (0.05, 0.5)] == pytest.approx([0.05, 0.5], rel=0.3)


def test_a_vcf_gets_a_row_for_each_allele(from_vcf, folder, caplog, monkeypatch):
    monkeypatch.setattr(contexts, "BATCH_BASES", 900)
    table = from_vcf(
        [
            "1 304 lost A G,<DEL>,*",
            "chr1 607 . c t",
            f"chr1 906 deleted {TEXT[905:912]} {TEXT[905]}",
            "chr1 101 left C CA",
            "chr1 107 right A AA",
            f"chr1 1 edge {TEXT[0]} {TEXT[0]}T",
            "chr1 304 none A .",
            "chr1 304 joined A A]chr2:5]",
            "chr9 304 away A G",
            "chr1 1201 beyond A G",
            "chr1 304 wrong C G",
        ]
    )
    assert list(table.status) == [
        *("scored", "symbolic", "symbolic", *["scored"] * 4, "short_flanks", "no_alt", "symbolic"),
        *("chromosome_missing", "past_end", "ref_mismatch"),
    ]
    assert list(table.effect.notna()) == list(table.status.isin(["scored", "short_flanks"]))
    lost, gained, deleted, left, right = (table.iloc[row] for row in (0, 3, 4, 5, 6))
    assert (lost.change, lost.cluster, lost.start, lost.end) == ("lost", "motif_2", 300, 310)
    assert lost.site == (SHORT if lost.strand == "+" else opposite(SHORT))
    assert (gained.id, gained.change, gained.site) == ("chr1:607:c:t", "gained", lost.site)
    assert (gained.start, gained.strand != lost.strand) == (600, True)
    assert max(lost.effect, deleted.effect) < -1 < 1 < gained.effect
    assert max(lost.p_value, deleted.p_value, gained.p_value) < 0.01
    assert left.effect == right.effect
    assert score_alleles(folder, [(TEXT, put(TEXT, "G", 303))]).effect[0] == lost.effect
    assert "1 with a REF that is not the genome's" in caplog.text


def test_a_vcf_needs_its_own_genome(from_vcf, folder, tmp_path):
    with pytest.raises(InputError, match="none of its chromosomes"):
        from_vcf(["chr9 304 away A G"])
    with pytest.raises(InputError, match="--genome"):
        score_alleles(folder, tmp_path / "a.vcf")


def test_the_command_writes_the_table_and_draws_the_chosen(folder, tmp_path, capsys):
    source, out, pairs = tmp_path / "pairs.tsv", tmp_path / "effects.tsv", list(random_pairs(5))
    rows = [f"{number}\t{ref}\t{alt}\n" for number, (ref, alt) in enumerate(pairs, 1)]
    source.write_text("id\tref_sequence\talt_sequence\n" + "".join(rows))
    words = ["alleles", str(folder), str(source), "--out", str(out), "--draw"]
    assert main([*words, "9"]) == 1
    assert "has no variant '9'" in capsys.readouterr().err
    assert not out.exists()
    assert main([*words, "2", "--draw", "4"]) == 0
    table, expected = pd.read_csv(out, sep="\t"), score_alleles(folder, pairs)
    assert list(table) == list(expected)
    assert list(table.effect) == pytest.approx(list(expected.effect), rel=1e-5)
    assert (tmp_path / "effects.png").read_bytes().startswith(b"\x89PNG")
    assert main([*words[:4], str(write(out, ["mine"]))]) == 1


@pytest.mark.parametrize("strand", [str, opposite])
def test_the_picture_sets_both_alleles_under_the_logo(found, strand):
    ref, alt = strand(TEXT[850:960]), strand(put(TEXT, "T", 908)[850:960])
    sheet = alleles_sheet(
        alleles.AlleleScorer(fitted_of(found)), [Context(Allele("v", ref, alt), "scored", ref, alt)]
    )
    letters = "".join(words.text for words in sheet.words if words.text in "ACGTN")
    upper, lower, first = (
        letters[: len(letters) // 2],
        letters[len(letters) // 2 :],
        found.clusters[0],
    )
    assert first.core.consensus in upper
    assert sum(one != other for one, other in zip(upper, lower, strict=True)) == 1


def test_the_manual_names_every_column_status_and_change(found):
    names = {*score_alleles(found, []), *ALLELE_STATUSES, *alleles.CHANGES}
    assert names <= set(quoted(prose(PAGES["docs/models.md"])))
