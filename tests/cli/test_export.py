"""`thicweed export`, and whether other programs take our tables and BED files."""

import gzip
import shutil
import subprocess
from dataclasses import replace

import pandas as pd
import pytest

from tests.built import CTCF, planted
from tests.demo import demo
from thicweed_core import write_clustering
from thicweed_core.base.sequences import Sequences
from thicweed_core.cli import main
from thicweed_core.views.export import _write_genes

__all__ = ["demo"]

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def export(folder, out, *options):
    assert main(["export", str(folder), "--out", str(out), *options]) == 0
    return pd.read_table(out / "peak_table.tsv")


def read_bed(path):
    return [line.split("\t") for line in path.read_text().splitlines()]


def placed(found, ids):
    return replace(found, sequences=Sequences.from_strings(found.sequences.strings(), ids))


@pytest.fixture(scope="module")
def exported(demo, tmp_path_factory):
    out = tmp_path_factory.mktemp("export")
    export(demo / "simulated_alpha", out, "--distance=2000")
    return out


def test_the_table_has_every_peak_with_its_own_name_cluster_and_gene(demo, exported):
    table, folder = pd.read_table(exported / "peak_table.tsv"), demo / "simulated_alpha"
    shared = ["name", "chrom", "start", "end", "summit", "strength", "status", "id", "line"]
    pd.testing.assert_frame_equal(table[shared], pd.read_table(folder / "peaks.tsv")[shared])
    kept, genes = table[table.status == "kept"], pd.read_table(folder / "panel/tss.tsv")
    assert list(kept.cluster) == list(genes.cluster) and list(kept.gene) == list(genes.gene)
    assert table[table.status == "repeat"].cluster.isna().all() and len(kept) < len(table)
    labels = pd.read_table(folder / "clusters.tsv").set_index("cluster").label
    assert (kept[kept.cluster > 0].label == kept[kept.cluster > 0].cluster.map(labels)).all()


def test_each_site_is_the_genome_at_its_place(demo, exported):
    with gzip.open(demo / "simulated_study/genome.fa.gz", "rt") as fasta:
        records = (record.partition("\n") for record in fasta.read().split(">")[1:])
    genome = {head.split()[0]: text.replace("\n", "").upper() for head, _, text in records}
    sites = pd.read_table(exported / "peak_table.tsv").dropna(subset="site")
    assert set(sites.site_strand) == {"+", "-"}
    for row in sites[~sites.site.str.contains("N")].itertuples():
        bases = genome[row.chrom][int(row.site_start) : int(row.site_end)]
        assert row.site == (bases if row.site_strand == "+" else bases.translate(COMPLEMENT)[::-1])


def test_gene_lists_keep_to_the_distance_and_make_up_the_background(demo, exported):
    table = pd.read_table(demo / "simulated_alpha/panel/tss.tsv")
    near = table[table.distance.abs() <= 2000]
    assert 0 < len(near) < len(table)
    for number in set(table.cluster):
        genes = (exported / f"genes/cluster_{number}.txt").read_text().split()
        assert genes == sorted(set(near[near.cluster == number].gene))
    assert (exported / "genes/background.txt").read_text().split() == sorted(set(near.gene))


def test_the_bed_file_is_sorted_bed9_with_a_colour_for_each_cluster(demo, exported):
    lines = read_bed(exported / "peaks.bed")
    assert len(lines) == len(pd.read_table(demo / "simulated_alpha/assignments.tsv"))
    assert lines == sorted(lines, key=lambda line: (line[0].encode(), int(line[1])))
    for _, start, end, name, score, strand, first, last, _ in lines:
        assert int(start) <= int(first) <= int(last) <= int(end) and 0 <= int(score) <= 1000
        assert " " not in name and (strand == ".") == name.startswith("cluster_0") == (
            first == last
        )
    names, colours = ({line[column] for line in lines} for column in (3, 8))
    assert len(names) == len(colours) == len({(line[3], line[8]) for line in lines}) > 2


@pytest.mark.skipif(not shutil.which("tabix"), reason="needs the tabix program")
def test_tabix_indexes_the_bed_files_and_finds_every_line(demo, exported, tmp_path):
    folder = demo / "simulated_alpha"
    own = [folder / name for name in ("sites.bed", "occurrences.bed", "clusters/cluster_1.bed")]
    for path in [exported / "peaks.bed", *own]:
        lines = read_bed(path)
        text, packed = (
            "".join("\t".join(line) + "\n" for line in lines),
            tmp_path / f"{path.name}.gz",
        )
        packed.write_bytes(subprocess.check_output(["bgzip"], input=text.encode()))
        subprocess.run(["tabix", "-p", "bed", packed], check=True)
        chroms = dict.fromkeys(line[0] for line in lines)
        assert subprocess.check_output(["tabix", packed, *chroms], text=True) == text != ""


def test_pandas_reads_every_numeric_column_of_every_table_as_numbers(demo, exported):
    """A column counts as numeric if any cell is a number once its apostrophe is taken off."""
    paths = [*demo.rglob("*.tsv"), *demo.rglob("*.tsv.gz"), exported / "peak_table.tsv"]
    lists_of_numbers, numeric = {"clusters", "canonical_clusters", "larger", "smaller", "md5"}, 0
    for path in paths:
        for name, column in pd.read_table(path).items():
            if pd.api.types.is_numeric_dtype(column):
                numeric += 1
            elif name not in lists_of_numbers:
                numbers = pd.to_numeric(column.astype(str).str.lstrip("'"), errors="coerce")
                assert numbers.isna().all(), f"{path}: {name}"
    assert len(paths) > 50 and numeric > 500


def test_a_result_of_plain_sequences_gives_the_table_and_says_what_it_lacks(tmp_path, caplog):
    write_clustering(planted({CTCF: 30}, leftover=5), tmp_path / "in", plots=False)
    table = export(tmp_path / "in", tmp_path / "out")
    assert table.cluster.tolist() == [1] * 30 + [0] * 5 and table.chrom.isna().all()
    assert [path.name for path in (tmp_path / "out").glob("[!.]*")] == ["peak_table.tsv"]
    assert "35 sequences have no coordinates" in caplog.text and "no genes" in caplog.text


def test_a_users_file_is_not_replaced(demo, tmp_path, capsys):
    (tmp_path / "peaks.bed").write_text("mine")
    assert main(["export", str(demo / "simulated_alpha"), "--out", str(tmp_path)]) == 1
    assert "was not written by thicweed" in capsys.readouterr().err
    assert (tmp_path / "peaks.bed").read_text() == "mine"


@pytest.mark.parametrize("strand", ["", "(-)"])
def test_a_window_that_overhangs_its_sequence_keeps_its_centre(tmp_path, strand):
    found = planted({CTCF: 40}, window=98)
    ids = [f"chr1:{1000 * row}-{1000 * row + 100}{strand}" for row in range(39)]
    write_clustering(placed(found, [*ids, f"chr2:0-100{strand}"]), tmp_path, plots=False)
    spans = [(int(line[1]), int(line[2])) for line in read_bed(tmp_path / "sites.bed")]
    middles = 100 - (found.starts + 49) if strand else found.starts + 49
    assert [(start + end) / 2 % 1000 for start, end in spans] == middles.tolist()
    assert {end - start for start, end in spans[1:38]} == {98}
    # These might leave their chromosomes, so they are trimmed on both sides.
    assert spans[0][0] >= 0 and spans[38][1] <= 38_100 and 0 <= spans[39][0] < spans[39][1] <= 100


def test_a_gene_list_holds_no_formula(tmp_path):
    _write_genes([{"cluster": 1, "gene": "=SUM(A1)", "tss_distance": 0}], tmp_path, 10)
    assert (tmp_path / "genes/cluster_1.txt").read_text() == "'=SUM(A1)\n"
