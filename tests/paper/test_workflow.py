"""The figures as the workflow makes them: of the built-in study, and from the paper configs."""

import gzip
import os

import pandas as pd
import pytest
import yaml

from tests.demo import CHECKOUT, planned_jobs, snakemake
from tests.portal import Portal
from thicweed_core.base.errors import InputError
from thicweed_core.pipeline.project.figure_plan import CAPTIONS, FigurePlan
from thicweed_core.pipeline.project.project import load_project
from thicweed_core.pipeline.study import design, layout
from thicweed_core.pipeline.study.files import write_study


def read(path):
    return pd.read_csv(path, sep="\t")


def config_of(name):
    return yaml.safe_load((CHECKOUT / f"config/{name}.yaml").read_text())


def plan(config, failed=()):
    return FigurePlan(load_project(config, CHECKOUT).without(failed), failed)


def test_the_studys_families_are_those_planted(demo):
    table = read(demo / "figures/figure4.tsv")
    found = table.groupby("family").dataset.agg(frozenset)

    def planted(architecture):
        return {layout.dataset_name(f) for f in design.FACTORS if architecture in f.mixture}

    assert table.family[0] == "CTCF"
    assert found["CTCF"] == planted(design.CTCF)
    assert found["REST"] == planted(design.REST)
    assert planted(design.THAP11) in list(found)
    assert planted(design.AP1) in list(found)


def test_the_study_gets_every_figure_of_its_data_sets_and_no_benchmark(demo):
    made = {path.stem for path in demo.glob("figures/*.png")}
    assert made == set(CAPTIONS) - {"figure2", "figure3"}
    assert set(read(demo / "figures/figure6.tsv").finder) == {"THiCweed", "POSMO", "HMS", "FCmotif"}
    assert read(demo / "figures/canonical_check.tsv").outside_share_q.max() < 0.05


def test_figure7_shows_the_promoter_motif_near_tsss(demo):
    table = read(demo / "figures/figure7.tsv").query("cluster > 0")
    promoter = table.consensus.str.contains("ACTACA|TGTAGT")
    assert table.share_near_tss[promoter].min() > 0.8 > 0.2 > table.share_near_tss[~promoter].max()
    assert table.mean_DNase[promoter].min() > table.mean_DNase[~promoter].max()


def test_the_paper_config_dry_runs_with_no_network(tmp_path):
    jobs = planned_jobs(tmp_path, "--configfile", CHECKOUT / "config/paper.yaml")
    assert (jobs["cluster"], jobs["figure2_scores"], jobs["find_hms"]) == (28, 10, 1)
    assert set(CAPTIONS) <= set(jobs)


def test_the_preprint_config_dry_runs_with_no_network(tmp_path):
    jobs = planned_jobs(tmp_path, "--configfile", CHECKOUT / "config/preprint.yaml")
    assert jobs["cluster"] == 3
    assert set(CAPTIONS) - set(jobs) == {"figure2", "figure3"}


def test_figure2_is_a_target_of_its_own_that_needs_no_data(tmp_path):
    config = ("--configfile", CHECKOUT / "config/paper.yaml", "--config", "benchmark_size=quick")
    assert planned_jobs(tmp_path, "figure2", *config) == {"figure2": 1, "figure2_scores": 5}


def test_braces_in_names_are_not_wildcards(tmp_path):
    (tmp_path / "a.fa").write_text(">one\nACGTACGT\n")
    (tmp_path / "sheet.tsv").write_text("name\tpeaks\n{a}\ta.fa\n{b\ta.fa\n")
    assert set(CAPTIONS) <= set(planned_jobs(tmp_path, *CAPTIONS, "--config", "datasets=sheet.tsv"))


def test_figures_say_when_their_data_is_simulated_or_not_from_encode():
    paper = config_of("paper")
    assert plan({}).origin.startswith("Simulated data.")
    assert "stand-in at 127.0.0.1" in plan(paper | {"encode_url": "http://127.0.0.1:1"}).origin
    assert plan(paper).origin == ""


def test_a_misspelt_data_set_is_refused_with_a_suggestion():
    with pytest.raises(InputError, match=r"'figure7_dataset'.* Did you mean 'ZNF143_GM12878'"):
        plan(config_of("paper") | {"figure7_dataset": "ZNF143_GM1287"})


def test_a_failed_data_set_costs_only_its_own_figure():
    found = plan(config_of("paper"), failed={"ZNF143_GM12878", "REST_Panc1"})
    assert set(CAPTIONS) - set(found.targets(compared=False)) == {"figure7"}
    assert len(found.datasets["figure5"]) == 3


def test_one_data_set_gets_no_figures_that_compare(tmp_path):
    (tmp_path / "sheet.tsv").write_text("ENCFF002CPW\n")
    config = {"datasets": str(tmp_path / "sheet.tsv")}
    assert plan(config).targets(compared=False) == ["figure7", "canonical_check"]
    assert plan(config | {"figures": "none"}).targets(compared=True) == []


@pytest.mark.paper
@pytest.mark.parametrize("name", ["paper", "preprint"])
def test_a_paper_config_runs_to_every_figure_on_stand_ins(name, tmp_path, monkeypatch):
    """The simulated study stands in for hg19, and a few of its peaks for each accession."""
    folders = os.environ["PATH"].split(os.pathsep)
    without_streme = (f for f in folders if not os.access(f"{f}/streme", os.X_OK))
    monkeypatch.setenv("PATH", os.pathsep.join(without_streme))
    config, study = config_of(name), tmp_path / "study"
    write_study(study)
    with Portal() as portal:
        serve_stand_ins(portal, study, read(CHECKOUT / config["datasets"]))
        options = ("--configfile", CHECKOUT / f"config/{name}.yaml", "--config", *portal.config)
        # The default target adds panels and a report, which is slow for 28 data sets.
        targets = config["figures"] if name == "paper" else []
        snakemake(tmp_path, *targets, *options, "benchmark_size=quick")
    figures = tmp_path / config["outdir"] / "figures"
    for figure in config["figures"]:
        assert (figures / f"{figure}.png").read_bytes().startswith(b"\x89PNG")
        assert (figures / f"{figure}.pdf").read_bytes().startswith(b"%PDF")
        assert len(read(figures / f"{figure}.tsv"))
    assert read(figures / "figure4.tsv").query("family == 'CTCF'").datasets.max() > 1
    panel = read(figures / "figure7.tsv")
    assert len(panel) <= config["figure7_clusters"]
    assert {"mean_DNase", "mean_Nucleosomes", "mean_PhastCons"} <= set(panel)


def serve_stand_ins(portal, study, sheet):
    genome = {"fasta": layout.GENOME, "genes": layout.GENES, "phastcons": layout.PHASTCONS}
    portal.add_genome("hg19", **{key: study / file for key, file in genome.items()})
    for accession in ("ENCFF001CUH", "ENCFF001DPD"):
        portal.add_track(accession, study / layout.DNASE[design.CELLS[0]])
    for accession in ("ENCFF000VME", "ENCFF000VNN"):
        portal.add_track(accession, study / layout.NUCLEOSOMES)
    for number, row in enumerate(sheet.itertuples()):
        factor = design.FACTORS[number % len(design.FACTORS)]
        lines = (study / layout.peak_file(factor)).read_bytes().splitlines(keepends=True)
        for replicate, accession in enumerate(row.peaks.split(",")):
            peaks = gzip.compress(b"".join(lines[replicate :: 2 + replicate]))
            portal.add_file(accession, peaks, factor=row.factor, cell=row.cell)
