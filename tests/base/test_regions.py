import pytest

from thicweed_core.base.regions import Region, parse_region
from thicweed_core.io.fasta import read_fasta, write_fasta

PLUS = [
    *("chr7:1000-1008", "chr7:1001-1008", "chr7:1,001-1,008", "chr7:1001..1008", "chr7:1000:1008"),
    *("chr7-1000-1008", "chr7_1000_1008", "chr7.1000.1008", "chr7/1001-1008", "chr7_1001-1008:."),
    *(
        "hg19_chr7_1000_1008_+",
        "peak::chr7:1000-1008(+)",
        "peak|chr7:1000-1008",
        "chr7:1000-1008()",
    ),
    *("range=chr7:1001-1008", "chr7:1000-1008_peak_1_9", "chr7:1000-1008:+", "chr7:1000-1008(.)"),
    *("chromosome:GRCh38:chr7:1001:1008:1", "hg19_dna range=chr7:1001-1008 5'pad=0 strand=+"),
    "peak_1 chr7:1000-1008",
]
MINUS = [
    *("chr7:1000-1008(-)", "chr7:1000-1008:-", "hg19_chr7_1000_1008_-", "chr7:1001-1008/rc"),
    *("chromosome:GRCh38:chr7:1001:1008:-1", "hg19_dna range=chr7:1001-1008 5'pad=0 strand=-"),
]


@pytest.mark.parametrize("header", PLUS + MINUS)
def test_a_region_in_a_header_is_found_and_written_back(tmp_path, header):
    (tmp_path / "in.fa").write_text(f">{header}\nACGTACGT\n")
    given = read_fasta(tmp_path / "in.fa")
    write_fasta(tmp_path / "out.fa", given.ids, given.strings())
    for (id,) in (given.ids, read_fasta(tmp_path / "out.fa").ids):
        assert id == header.split()[0]
        assert parse_region(id, 8) == Region("chr7", 1000, 1008, header in MINUS)


@pytest.mark.parametrize(
    "chrom", ["7", "Bd_chr1", "lcl|chr1", "chr1_gl000191_random", "NC_000007.13", "HLA-A*01:01"]
)
def test_our_own_ids_come_back_whatever_the_chromosome(chrom):
    for region in (Region(chrom, 0, 8), Region(chrom, 5, 13, True)):
        assert parse_region(str(region), 8) == region


@pytest.mark.parametrize("id", ["chr7:1000-1009", "sample_1_8", "seq12", "chr7:0-7", "1-" * 9000])
def test_other_ids_have_no_region(id):
    assert parse_region(id, 8) is None
