"""Lists of variants in the layouts that people have, on a simulated genome."""

import logging

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.analysis.prediction.planted import SHORT, dna, opposite, put
from thicweed_core import InputError, score_alleles
from thicweed_core.analysis.prediction.contexts import allele_batches

TEXT = put(put(dna(np.random.default_rng(11), 3000), SHORT, 2300), "N" * 400, 0)
VCF = "#CHROM POS ID REF ALT", "{c} {p} {id} {r} {a}"
GWAS = (
    "chromosome base_pair_location effect_allele other_allele beta rsid",
    "{n} {p} {x} {y} 1 {id}",
)
LAYOUTS = [
    *(VCF, GWAS, ("", VCF[1] + " 50 PASS")),
    ("#chrom pos ref alt rsids nearest_genes pval", "{n} {p} {r} {a} {id} CAT 1e-9"),
    ("chr,pos,ref,alt,pip,snp", "{c},{p},{r},{a},0.2,{id}"),
    ("chr,pos,ref,alt,id", "{c},{z},{r},{a},{id}"),
    ("SNP CHR BP A1 A2 FRQ", "{id} {n} {p} {x} {y} 0.3"),
    ("CHR POS REF ALT A1 ID", "{n} {p} {r} {a} {x} {id}"),
    ("chr pos ref alt id", "{p} {c} {p} {r} {a} {id}"),  # with R's row names
    ("MarkerName Allele1 Allele2 rsid", "{n}:{p} {x} {y} {id}"),
    ("seqnames start end strand name alleles", "{c} {p} {p} + {id} {r}/{a}"),
    ("", "{c} {z} {p} {r} {a} {id}"),
    ("", "{c} {z} {p} {id} 0 + {r} {a}"),
    ("", "{n} {p} {p} {r} {a} {id}"),
    ("", "{n} {p} {p} {r}/{a} + {id}"),
    ("", "{n} {id} 0 {p} {x} {y}"),
    ("", "{id} {c} {p} {r} {a}"),
    ("", "{c} {z} {r} {a} {id}"),
    ("", "{c} {z} {p} {c}:{p}:{r}:{a} 0 +"),
    ("variant_id pip", "{c}_{p}_{r}_{a}_b37 0.5"),
    *(
        ("", row)
        for row in ("{c}:{p}:{r}:{a}", "{n}-{p}-{r}-{a}", "{c}:g.{p}{r}>{a}", "{n}:{p}_{x}/{y}")
    ),
]


def snvs(seed, count=30):
    rng = np.random.default_rng(seed)
    places = rng.choice(range(500, 2900), count, replace=False).tolist()
    return [(at + 1, TEXT[at], rng.choice(list("ACGT".replace(TEXT[at], "")))) for at in places]


@pytest.fixture
def listed(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (genome := tmp_path / "g.fa").write_text(f">chr20\n{TEXT}\n>chrX\n{TEXT}\n")

    def write(layout, variants):
        lines = [layout[0]]
        for i, (p, r, a) in enumerate(variants):
            (x, y), (c, n) = (r, a)[:: 1 if i % 3 else -1], [("chr20", 20), ("chrX", 23)][i % 2]
            lines.append(layout[1].format(c=c, n=n, p=p, z=p - 1, r=r, a=a, x=x, y=y, id=f"rs{i}"))
        (tmp_path / "list").write_text("\n".join(lines).replace(" ", "\t") + "\n")
        return tmp_path / "list", genome

    return write


def read(path, genome):
    return [each for batch in allele_batches(path, genome, None, 30, 9) for each in batch]


@pytest.mark.parametrize("layout", LAYOUTS, ids=" ".join)
@settings(max_examples=4, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(seed=st.integers(0, 1000))
def test_each_layout_of_a_list_gives_one_table(listed, layout, seed):
    expected, found = (read(*listed(each, snvs(seed))) for each in (VCF, layout))
    assert [(c.allele[1:3], c.allele.position, *c[1:]) for c in found] == [
        (c.allele[1:3], c.allele.position, *c[1:]) for c in expected
    ]
    assert {each.status for each in found} == {"scored"}
    if "{id}" in layout[1]:
        assert [each.allele.id for each in found] == [each.allele.id for each in expected]


def test_a_run_says_how_it_read_the_file(listed, caplog):
    caplog.set_level(logging.INFO)
    read(*listed(("", "{c} {z} {p} {r} {a} {id}"), snvs(0, 1)))
    assert "position in column 2" in caplog.text
    assert "count from 0, and the genome has the first allele" in caplog.text


@pytest.mark.parametrize(
    "rows",
    [
        "20 2304 2305 AC -\n20 2304 2304 - TT",  # as ANNOVAR has them
        "20 2304 2305 AC/-\n20 2305 2304 -/TT",  # VEP
        "20 2303 2305 AC -\n20 2304 2304 - TT\n20 2303 2304 A C",  # BED
    ],
)
def test_an_indel_with_no_anchor_is_that_of_a_vcf(listed, found, rows):
    tables = []
    for text in (rows, "20 2303 . GAC G\n20 2304 . A ATT"):
        path, genome = listed((text, ""), [])
        tables.append(score_alleles(found, path, genome=genome)[:2])
    pd.testing.assert_frame_equal(*tables)
    assert list(tables[0].change) == ["lost", "lost"]


def test_a_provisional_ref_is_scored_as_given_and_its_indel_is_marked(listed, found):
    variants = [(2304, "G", "A"), (2304, "A", "G"), (2303, "G", "GA"), (2303, "GT", "G")]
    path, genome = listed(("##INFO=<ID=PR,Number=0,Type=Flag>\n" + VCF[0], VCF[1]), variants)
    table = score_alleles(found, path, genome=genome)
    assert list(table.status) == ["scored", "scored", "ambiguous", "scored"]
    assert table.effect[0] == -table.effect[1] > 1
    assert list(table.ref) == ["G", "A", "G", "GT"]
    assert table[["start", "end"]].dropna().to_numpy().tolist() == [[2300, 2310]] * 3


@pytest.mark.parametrize(("layout", "status"), [(VCF, "scored"), (GWAS, "ambiguous")])
def test_an_indel_that_fits_both_ways_needs_a_list_in_one_order(listed, layout, status):
    assert read(*listed(layout, [*snvs(1), (2303, "G", "GA")]))[-1].status == status


def test_a_record_with_no_score_leaves_the_others_theirs(listed):
    variants = [(2304, ".", "<INS:ME>"), (200, "N", "A"), (200, "C", "A"), (2304, "I", "D")]
    statuses = [each.status for each in read(*listed(VCF, [*variants, (2304, "A", "G")]))]
    assert statuses == ["symbolic", "no_flanks", "no_flanks", "symbolic", "scored"]


@pytest.mark.parametrize("layout", [VCF, GWAS])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda p, r, a: (p + 57, r, a), "another assembly"),
        (lambda p, r, a: (p + 57 * (p % 4 == 0), r, a), "another assembly"),
        (lambda p, r, a: (p, opposite(r), opposite(a)), "minus strand"),
    ],
)
def test_a_list_that_does_not_fit_is_refused_with_the_cause(listed, layout, change, cause):
    with pytest.raises(InputError, match=cause):
        read(*listed(layout, [change(*each) for each in snvs(2, 200)]))


def test_a_short_list_that_fits_from_0_and_from_1_is_refused(listed):
    at = TEXT.index("CC", 500) + 1
    with pytest.raises(InputError, match="from 0 or from 1"):
        read(*listed(("", "{c} {p} {r} {a}"), [(at, "C", "T")]))
    assert read(*listed(VCF, [(at, "C", "T")]))[0].allele.position == at
