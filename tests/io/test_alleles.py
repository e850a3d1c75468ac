import gzip

import pysam
import pytest

from thicweed_core import InputError
from thicweed_core.io.alleles import Allele, read_alleles

VCF = """##fileformat=VCFv4.2
##contig=<ID=chr1>
##INFO=<ID=X,Number=1,Type=String,Description="a, b; c">
##INFO=<ID=END,Number=1,Type=Integer,Description="end">
#CHROM POS ID REF ALT QUAL FILTER INFO
chr1 5 rs1 A C,<DEL> . . X=a
chr1 9 . AT A . . .
chr1 12 rs3 G . . . .
""".replace(" ", "\t").replace(",\tb;\t", ", b; ")
ALLELES = [
    Allele("rs1", "A", "C", "chr1", 5),
    Allele("rs1", "A", "<DEL>", "chr1", 5),
    Allele(".", "AT", "A", "chr1", 9),
    Allele("rs3", "G", ".", "chr1", 12),
]


def read(tmp_path, content):
    (path := tmp_path / "a").write_bytes(content.encode() if isinstance(content, str) else content)
    return list(read_alleles(path)[1])


@pytest.mark.parametrize(
    "content",
    [
        VCF,
        gzip.compress(VCF.encode()),
        VCF.replace("\n", "\r\n").encode("utf-16"),
        VCF.replace("C,<DEL>", '"C,<DEL>"'),
        VCF.replace("\t", "  "),
        VCF.replace("\t12\t", "\t1.2E+01\t"),
        VCF.partition("INFO\n")[2],
        VCF + VCF.partition("chr1\t5")[0],
    ],
    ids=range(8),
)
def test_a_vcf_is_read_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == ALLELES


def test_htslib_reads_the_same_from_bcf(tmp_path):
    (tmp_path / "a.vcf").write_text(VCF)
    with (
        pysam.VariantFile(tmp_path / "a.vcf") as text,
        pysam.VariantFile(tmp_path / "a.bcf", "wb", header=text.header) as out,
    ):
        for record in text:
            out.write(record)
    assert [each[1:] for each in read_alleles(tmp_path / "a.bcf")[1]] == [a[1:] for a in ALLELES]
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, (tmp_path / "a.bcf").read_bytes()[:-40])


def test_a_table_may_have_other_columns_and_gaps(tmp_path):
    text = "Alt sequence,note,ID,ref_sequence\nAC-T,x,v1,acgN\n"
    assert read(tmp_path, text) == [Allele("v1", "acgN", "ACT")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VCF.replace("\t9\t", "\t9.5\t"), "line 7: has the position 9.5"),
        (VCF.replace("\t9\t", "\t5.77E+07\t"), "line 7: .* with every digit"),
        (VCF + "chr1\t20\t.", "line 9: has only 3 fields"),
        (VCF.partition("chr1\t5")[0], "holds no variant"),
        ("chr1\t5\t9\n", "line 1: does not show which columns are the two alleles"),
        ("rs1\nrs2\n", "line 1: holds rsIDs, which have no place"),
        ("SNP,A1,A2\nrs1,A,C\n", "line 1: holds rsIDs"),
        ("chr,pos_hg19,pos_hg38,ref,alt\n1,5,9,A,C\n", "two columns for the position"),
        ("id\tref_sequence\nv\tACGT\n", "line 1: needs one column 'alt_sequence'"),
        ("id\tref_sequence\talt_sequence\nv\tACGT\n", "line 2: needs an id and two"),
        ("id\tref_sequence\talt_sequence\nv\tACGT\tAC[G/T]\n", "line 2: .* not a DNA letter"),
    ],
    ids=range(11),
)
def test_a_fault_is_named_with_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
