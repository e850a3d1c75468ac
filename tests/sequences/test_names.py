import pytest

from thicweed_core.analysis.prediction.contexts import allele_batches
from thicweed_core.base.errors import InputError
from thicweed_core.sequences.names import match_chromosome

WORM = ["I", "II", "III", "IV", "V", "X"]
ROMAN = [f"chr{n}" for n in [*WORM, "VI", "VII", "VIII", "IX", "XI", "XIV", "XVI"]]
ARABIC = [str(number) for number in range(1, 17)]
AUTOSOMES = [f"chr{number}" for number in range(1, 23)]


@pytest.mark.parametrize(
    ("name", "available", "match"),
    [
        *[("chr9", ROMAN, "chrIX"), ("14", ROMAN, "chrXIV"), ("chr10", ROMAN, "chrX")],
        *[("chrIX", ARABIC, "9"), ("X", ARABIC, "10"), ("chr4", WORM, "IV")],
        *[("chr10", WORM, None), ("chrX", AUTOSOMES, None), ("chr10", ["chr9", "chrX"], None)],
        ("chr1", ["chrI", "1"], "1"),
    ],
)
def test_roman_and_arabic_numerals_meet_unless_x_is_in_doubt(name, available, match):
    assert match_chromosome(name, available) == match


@pytest.mark.parametrize(
    ("header", "fits"),
    [
        ("##contig=<ID=1,length=1000>\n##contig=<ID=2,length=7>\n##contig=<ID=M,length=9>", True),
        ("##contig=<ID=chr1>", True),
        ("##source=PLINKv1.90\n##contig=<ID=1,length=13>", True),
        ("##contig=<ID=1,assembly=b37,length=999>", False),
        ("##contig=<length=1001,ID=chr1>", False),
    ],
)
def test_a_vcfs_stated_lengths_must_be_the_genomes(tmp_path, header, fits):
    (path := tmp_path / "a.vcf").write_text(
        f"{header}\n#CHROM\tPOS\tID\tREF\tALT\n1\t12\t.\tA\tC\n"
    )
    (tmp_path / "g.fa").write_text(f">chr1\n{'A' * 1000}\n>chrM\nACGT\n")
    batches = allele_batches(path, tmp_path / "g.fa", tmp_path / "cache", 5, 5)
    if fits:
        assert [each.status for each in next(batches)] == ["scored"]
    else:
        with pytest.raises(InputError, match="another assembly"):
            next(batches)
