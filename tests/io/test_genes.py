import gzip
from itertools import product

import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.io.genes import read_start_sites

# The same three transcripts in every format. Spaces stand for tabs, and ~ for a space.
EXPECTED = {"chr1": [(100, False, "A"), (150, False, "A")], "chr2": [(899, True, "B")]}
FILES = {
    "refGene": """
        585 NM_1 chr1 + 100 500 100 500 1 100, 500, 0 A cmpl cmpl 0,
        585 NM_2 chr1 + 150 500 150 500 1 150, 500, 0 A cmpl cmpl 0,
        585 NM_3 chr2 - 600 900 600 900 2 600,800, 700,900, 0 B cmpl cmpl 0,0,
        585 NM_4 chr2 - 650 900 650 900 1 650, 900, 0 B cmpl cmpl 0,""",
    "genePred": """
        name chrom strand txStart txEnd
        NM_1 chr1 + 100 500 100 500 1 100, 500, 0 A cmpl cmpl 0,
        A chr1 + 150 500 150 500 1 150, 500,
        B chr2 - 600 900 600 900 1 600, 900,""",
    "refFlat": """
        A NM_1 chr1 + 100 500 100 500 1 100, 500,
        A NM_2 chr1 + 150 500 150 500 1 150, 500,
        B NM_3 chr2 - 600 900 600 900 1 600, 900,""",
    "BED": """
        track name=genes
        chr2 600 9e+02 B 0 -
        chr1 150 500 A 0 +
        chr1 100 500 A 0 + 100 500 0 1 400, 0,""",
    "GTF": """
        #!genome-build x
        chr1 x gene 91 500 . + . gene_id~"g1";~gene_name~"A";
        chr1 x transcript 101 500 . + . gene_id~"g1";~transcript_id~"t1";
        chr1 x exon 301 500 . + . gene_id~"g1";~transcript_id~"t1";
        chr1 x transcript 151 500 . + . gene_id~"g1";~transcript_id~"t2";
        chr2 x gene 601 900 . - . gene_id~"g2";~gene_name~"B";""",
    "GTF of exons": """
        chr1 x exon 301 500 . + . gene_id~"A";~transcript_id~"t1";
        chr2 x exon 601 700 . - . gene_id~"B";~transcript_id~"t1";
        chr1 x exon 151 500 . + . gene_id~"A";~transcript_id~"t2";
        chr1 x CDS 121 200 . + 0 gene_id~"A";~transcript_id~"t1";
        chr1 x exon 101 200 . + . gene_id~"A";~transcript_id~"t1";
        chr2 x exon 801 900 . - . gene_id~"B";~transcript_id~"t1";""",
    "GFF3": """
        ##gff-version~3
        chr1 x region 1 1000 . + . ID=chr1
        chr1 x exon 301 500 . + . Parent=t1,t2
        chr1 x gene 101 500 . + . ID=g1;Name=%41
        chr1 x mRNA 101 500 . + . ID=t1;Parent=g1;Name=A-201
        chr1 x primary_transcript 151 500 . + . ID=t2;Parent=g1
        chr1 x miRNA 171 192 . + . ID=m;Parent=t2
        chr1 x exon 171 192 . + . Parent=m
        chr2 x gene 601 900 . - . ID=g2;Name=B
        chr2 x CDS 601 850 . - 0 Parent=g2
        ##FASTA
        >chr1
        ACGT""",
}


def written(folder, text, delimiter="\t"):
    lines = [delimiter.join(line.split()).replace("~", " ") for line in text.strip().split("\n")]
    (path := folder / "genes.txt").write_text("\n".join(lines) + "\n")
    return path


@pytest.mark.parametrize(("name", "delimiter"), [*product(FILES, "\t;"), ("BED", " ")])
def test_every_format_gives_the_same_start_sites(tmp_path, name, delimiter):
    assert read_start_sites(written(tmp_path, FILES[name], delimiter)) == EXPECTED


def test_thousands_separators_do_not_shift_the_columns(tmp_path):
    path = written(tmp_path, "0 A chr1 + 8~384~389 8~404~227")
    assert read_start_sites(path) == {"chr1": [(8384389, False, "A")]}


def test_a_table_as_a_spreadsheet_saves_it(tmp_path):
    text = (
        "Genes of build 37,,,,,\r\nchrom,start,end,name,score,strand\r\n,,,,,\r\n"
        '"chr1","1,100", 1500 ,"é, 1",0,"+"\r\n'
    )
    (path := tmp_path / "genes.gtf").write_bytes(gzip.compress(text.encode("utf-16")))
    assert read_start_sites(path) == {"chr1": [(1100, False, "é, 1")]}


def test_a_row_of_totals_is_no_gene(tmp_path, caplog):
    path = written(tmp_path, "chr1 2 5 B 0 +\nTotal 2 5")
    assert read_start_sites(path) == {"chr1": [(2, False, "B")]}
    assert "line 2: skipped as a row of totals" in caplog.text


def test_genes_with_no_strand_are_counted(tmp_path, caplog):
    path = written(tmp_path, "chr1 1 5 A 0 .\nchr1 2 5 B 0 +")
    assert read_start_sites(path) == {"chr1": [(2, False, "B")]}
    assert "left out 1 genes" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no genes"),
        ("chr1 100 500", "line 1: .*strand in column 6"),
        ("chr1 100 500 A 0 x\nchr1 100 500 A 0 +", "line 1: "),
        ("chr1 1o0 500 A 0 +\nchr1 100 500 A 0 +", "line 1: '1o0' is not a coordinate"),
        ("chr1 x exon 1 100 . + . .", "line 1: names no transcript"),
        ("chr1 100 500 A 0 .", "no gene or transcript with a strand"),
        ("chr1 100 500 A 0 +\nchr1 100", "line 2: is not BED"),
        ("chr1 100 500 A 0 +\nchr1 1.5 500 A 0 +", "line 2: '1.5' is not a coordinate"),
        ("chr1 100 500 A 0 +\nchr1 1 1e99 A 0 +", "line 2: '1e99' is not a coordinate"),
        ("chr1 500 100 A 0 +", "line 1: 500 to 100 is not a span"),
        ("chr1 x gene 0 100 . + . ID=a", "line 1: 0 to 100 is not a span"),
    ],
)
def test_bad_files_are_refused_with_the_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_start_sites(written(tmp_path, text))


@pytest.mark.parametrize(
    ("name", "chrom", "site"),
    [
        ("formats/gencode_hg19.gtf.gz", "chr2", (43453747, True, "ZFP36L2")),
        ("formats/refseq_hg19_chr20.bed12", "chr20", (50384949, True, "NM_006045")),
        ("hg19/refGene.txt.gz", "chr1", (16767166, False, "NECAP2")),
    ],
)
def test_real_files(shared_data, name, chrom, site):
    assert site in read_start_sites(shared_data / name)[chrom]


def test_real_exons_alone_give_the_sites_of_their_transcripts(shared_data, tmp_path):
    whole = shared_data / "formats" / "gencode_hg19.gtf.gz"
    lines = gzip.decompress(whole.read_bytes()).decode().splitlines(keepends=True)
    (exons := tmp_path / "exons").write_text("".join(line for line in lines if "\texon\t" in line))
    assert read_start_sites(exons) == read_start_sites(whole)


def test_a_second_parent_makes_no_start_site(tmp_path):
    rows = [
        ("gene", 101, 900, "ID=G;Name=G"),
        ("gene", 101, 900, "ID=H;Name=H"),
        ("CDS", 301, 800, "Parent=T,T-Protein;"),
        ("mRNA", 151, 900, "ID=T;Parent=G,H"),
        ("protein", 301, 800, "ID=T-Protein;Derives_from=T"),
        ("exon", 2001, 2100, "Parent=U,V"),
        ("exon", 1801, 1900, "Parent=V"),
    ]
    text = "".join(f"c\t.\t{kind}\t{a}\t{b}\t.\t+\t.\t{tags}\n" for kind, a, b, tags in rows)
    (tmp_path / "genes.gff3").write_text(text)
    sites = read_start_sites(tmp_path / "genes.gff3")["c"]
    assert [site.position for site in sites] == [150, 1800, 2000]


def test_ensembls_strands_and_a_chromosome_of_billions_of_bases(tmp_path):
    path = tmp_path / "genes"
    path.write_text("7\t100\t500\tA\t0\t1\n7\t600\t900\tB\t0\t-1\n")
    assert read_start_sites(path) == {"7": [(100, False, "A"), (899, True, "B")]}
    path.write_text(f"7\t100\t{2**31}\tA\t0\t-\n")
    assert read_start_sites(path) == {"7": [(2**31 - 1, True, "A")]}


@pytest.mark.parametrize(("heading", "number"), [('"",', '"1",'), ("", '"1",'), ("", "")])
def test_a_table_from_r_counts_from_1_with_or_without_row_names(tmp_path, heading, number):
    rows = f'{number}"chr2",11,50,40,"+","up"\n{number}"chr2",61,90,30,"-","down"\n'
    (tmp_path / "a.csv").write_text(f"{heading}seqnames,start,end,width,strand,gene_id\n{rows}")
    assert read_start_sites(tmp_path / "a.csv") == {"chr2": [(10, False, "up"), (89, True, "down")]}
