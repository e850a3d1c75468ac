import json
from dataclasses import fields

import numpy as np
import pytest

from benchmarks.synthetic import word_motif
from tests.demo import CHECKOUT, snakemake
from tests.finders.helpers import spells, two_motifs
from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.base.regions import parse_region
from thicweed_core.finders.settings import LABELS, SETTINGS
from thicweed_core.finders.windows import prepare_searches
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.motifs.meme import read_meme, write_meme
from thicweed_core.io.tsv import read_tsv
from thicweed_core.pipeline.project.config import KEYS
from thicweed_core.pipeline.project.finder_plan import FinderPlan
from thicweed_core.pipeline.project.project import load_project

LARGEST = {  # of the motifs that the study plants
    "simulated_alpha": "CAGGGGGCGC",
    "simulated_beta": "CACCATGGACAG",
    "simulated_gamma": "CAGCCAATCAG",
    "simulated_delta": "GATGACTCATC",
    "simulated_epsilon": "CAGATAAG",
}


def plan(**config):
    return FinderPlan(load_project(config, CHECKOUT))


def rows_of(path):
    table = read_tsv(path)
    return [dict(zip(table, cells, strict=True)) for cells in zip(*table.values(), strict=True)]


@pytest.mark.parametrize("name", LARGEST)
def test_the_study_runs_all_three_and_the_yardstick(name, demo):
    folder = demo / name / "finders"
    for method in SETTINGS:
        assert spells(read_meme(folder / method / "motifs.meme")[0], LARGEST[name]), method
        assert read_tsv(folder / method / "motifs.tsv")["match"][0] != "NA"
    rows = rows_of(folder / "enrichment.tsv")
    assert [row["finder"] for row in rows] == ["THiCweed", *LABELS.values()] * 2
    assert all(row["left_out"] == "yes" and float(row["share_at_fdr_10"]) > 0.25 for row in rows)
    assert "cluster_1" in read_tsv(folder / "cluster_dependencies.tsv")["motif"]


def test_each_finder_gets_its_papers_windows_about_the_same_summits(demo, tmp_path):
    folder = demo / "simulated_delta"
    files = [folder / "flanks.fa", folder / "peaks.tsv", demo / "simulated_study/genome.fa.gz"]
    posmo, hms, fcmotif = prepare_searches(files, [], tmp_path, **plan().searches(SETTINGS))
    kept = [row for row in rows_of(folder / "peaks.tsv") if row["status"] == "kept"]
    chosen = np.arange(len(kept)) == 7
    chrom, summit = kept[7]["chrom"], int(kept[7]["summit"])

    def spans(windows):
        own = windows.of(chosen)
        regions = list(map(parse_region, own.ids, own.lengths))
        assert {region.chrom for region in regions} == {chrom}
        return [(region.start - summit, region.end - summit) for region in regions]

    assert spans(posmo.windows) == [(-5000, 5000)]
    assert spans(hms.windows) == spans(fcmotif.windows) == [(-100, 100)]
    assert spans(fcmotif.control) == [(-1000, -500), (500, 1000)]
    strengths = [float(kept[row]["strength"]) for row in hms.windows.peaks]
    assert strengths == sorted(strengths, reverse=True) and len(strengths) == len(kept)


def test_a_fasta_data_set_a_control_set_and_an_outside_file(demo, tmp_path):
    sequences, study = two_motifs().sequences, demo / "simulated_study"
    write_fasta(tmp_path / "own.fa", sequences.ids, sequences.strings())
    write_meme(tmp_path / "other.meme", [Motif("m", word_motif("TGGCCACCAGGTGGC"), 20)])
    (tmp_path / "sets.tsv").write_text(
        f"name\tpeaks\nmy set\town.fa\ndelta\t{study}/simulated_delta.narrowPeak\n"
    )
    (tmp_path / "outside.csv").write_text("Dataset,Name,Motifs\nmy set,$a_b$ <b>,other.meme\n")
    config = ["datasets=sets.tsv", f"genome={study}/genome.fa.gz", "finders=fcmotif,posmo"]
    config += ["fcmotif_control=delta", "outside_motifs=outside.csv", "enrichment_repeats=1"]
    folder = tmp_path / "results/my_set/finders"
    targets = [f"results/my_set/finders/{name}" for name in ("enrichment.tsv", "fcmotif/run.json")]
    snakemake(tmp_path, *targets, "--config", *config, "fcmotif_max_length=9")
    record = json.loads((folder / "fcmotif/run.json").read_text())
    assert record["settings"]["max_length"] == 9 and len(record["inputs"]) == 2
    assert record["control_sequences"] == len(read_fasta(demo / "simulated_delta/flanks.fa"))
    assert spells(read_meme(folder / "fcmotif/motifs.meme")[0], "TGGCCACCAGGTGGC")
    rows = [row for row in rows_of(folder / "enrichment.tsv") if row["motifs"] == "first"]
    left_out = {row["finder"]: row["left_out"] for row in rows if float(row["area"]) > 10}
    assert left_out == {"THiCweed": "yes", "POSMO": "yes", "FCmotif": "yes", "$a_b$ <b>": "unknown"}


def test_real_data_gets_no_finder_unless_asked(tmp_path):
    (tmp_path / "a.fa").write_text(">a\nACGT\n")
    (sheet := tmp_path / "sets.tsv").write_text("name\tpeaks\na\ta.fa\n")
    assert plan(datasets=str(sheet)).results("a") == []
    assert list(plan(datasets=str(sheet), finders="hms,posmo").motif_files("a")) == ["POSMO", "HMS"]
    assert plan(finders="none").methods == ()


def test_every_setting_is_a_config_key():
    keys = {f"{m}_{f.name}" for m, own in SETTINGS.items() for f in fields(own) if f.name != "seed"}
    ours = {key for key in KEYS if key.partition("_")[0] in SETTINGS}
    assert ours == keys | {"posmo_flank", "fcmotif_control"}
    settings = plan(seed=5, hms_summit_prior="no").settings["hms"]
    assert (settings["seed"], settings["summit_prior"]) == (5, False)


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"finders": "hms,meme"}, "Give posmo, hms, fcmotif or none"),
        ({"hms_chains": 0}, "the config key hms_chains is 0"),
        ({"fcmotif_control": "simulated_alfa"}, "Did you mean 'simulated_alpha'"),
    ],
)
def test_a_wrong_key_is_named(config, message):
    with pytest.raises(InputError, match=message):
        plan(**config)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("zeta\tSTREME\tm.meme", "there is no data set 'zeta'"),
        ("simulated_beta\tHMS\tm.meme", "the name 'HMS' is taken"),
        ("simulated_beta\tSTREME\tabsent.meme", "there is no file 'absent.meme'"),
    ],
)
def test_a_wrong_outside_row_is_named(row, message, tmp_path):
    (tmp_path / "m.meme").touch()
    (sheet := tmp_path / "outside.tsv").write_text(f"dataset\tname\tmotifs\n{row}\n")
    with pytest.raises(InputError, match=f"line 2: {message}"):
        plan(outside_motifs=str(sheet))
