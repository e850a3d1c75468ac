"""From a question to an atlas, and the paper's config with withdrawn files, on the stand-in."""

import gzip
import subprocess
import sys

import pandas as pd
import pytest

from tests.demo import CHECKOUT, loopback_only, snakemake
from tests.portal import Portal
from thicweed_core.pipeline.study import layout
from thicweed_core.pipeline.study.files import write_study


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The simulated study, which stands in for the genome and for ENCODE's files."""
    folder = tmp_path_factory.mktemp("study")
    write_study(folder)
    return folder


def serve_genome(portal, name, study):
    files = {"fasta": layout.GENOME, "genes": layout.GENES, "phastcons": layout.PHASTCONS}
    portal.add_genome(name, **{key: study / file for key, file in files.items()})


def peaks_of(study, factor):
    return gzip.compress((study / f"simulated_{factor}.narrowPeak").read_bytes())


def thicweed(folder, *words):
    done = subprocess.run(
        [sys.executable, "-m", "thicweed_core", *words],
        cwd=folder,
        env=loopback_only() | {"XDG_CACHE_HOME": str(folder.parent / "cache")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def read(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False)


def test_a_search_and_then_the_workflow_give_an_atlas(study, tmp_path):
    experiments = {"AAA": ("CTCF", "alpha"), "BBB": ("REST", "beta"), "CCC": ("REST", "gamma")}
    with Portal() as portal:
        serve_genome(portal, "hg38", study)
        for letters, (factor, simulated) in experiments.items():
            file = f"ENCFF001{letters}"
            status = "revoked" if letters == "CCC" else "released"
            portal.add_file(file, peaks_of(study, simulated), assembly="GRCh38", status=status)
            portal.add_experiment(f"ENCSR001{letters}", [file], factor=factor, cell="K562")
        portal.add_track("ENCFF002AAA", study / "dnase_cell_1.bw", assembly="GRCh38")
        portal.add_experiment("ENCSR002AAA", ["ENCFF002AAA"], cell="K562", assay_title="DNase-seq")
        thicweed(tmp_path, "search", "--factor", "CTCF", "REST", "--encode-url", portal.encode_url)
        searches = len(portal.visits_to("/search/"))
        settings = ("pictures=false", f"ucsc_url={portal.ucsc_url}", "cache=cache")
        thicweed(tmp_path, "run", "--cores", "1", "--config", *settings)
        assert len(portal.visits_to("/search/")) == searches
    results = tmp_path / "results"
    names = ["CTCF_K562_ENCSR001AAA", "REST_K562_ENCSR001BBB"]
    atlas = read(results / "atlas.tsv").query("role == 'cluster'")
    own = atlas.query("own == 'yes'")
    assert (list(own.dataset), list(own.motif)) == (names, ["CTCF", "REST"])
    # The study plants them in 260 and 420 of 580 peaks, and CTCF in both data sets.
    assert list(own.share) == pytest.approx([260 / 580, 420 / 580], abs=0.1)
    assert list(atlas.query("motif == 'CTCF'").dataset) == names
    page = (results / "atlas.html").read_text()
    assert all(name in page for name in names)
    fetched = set(read(results / "downloads.tsv").accession)
    assert fetched == {"ENCFF001AAA", "ENCFF001BBB", "ENCFF002AAA", "NA"}
    assert list(results.rglob("*.png")) == []


def test_the_papers_config_outlives_withdrawn_files(study, tmp_path):
    """Three rows of the paper's sheet. Of two revoked peak files, the config allows only one."""
    header, *rows = (CHECKOUT / "config/paper_datasets.tsv").read_text().splitlines(keepends=True)
    kept = [row for row in rows if row.startswith(("IRF1", "ZNF143"))]
    (tmp_path / "sheet.tsv").write_text("".join([header, *kept]))
    with Portal() as portal:
        serve_genome(portal, "hg19", study)
        portal.add_file("ENCFF002CPW", peaks_of(study, "alpha"), status="revoked")
        portal.add_file("ENCFF001VNN", peaks_of(study, "delta"), status="revoked")
        portal.add_file("ENCFF002CWW", peaks_of(study, "delta"), status="archived")
        portal.add_track("ENCFF001CUH", study / "dnase_cell_1.bw")
        portal.add_track("ENCFF000VME", study / layout.NUCLEOSOMES, status="revoked")
        portal.add_track("ENCFF000VNN", study / layout.NUCLEOSOMES, status="deleted")
        settings = ["datasets=sheet.tsv", "figures=figure7", "pictures=false", *portal.config]
        settings += [f"figure{n}=IRF1_K562_IFNa" for n in ("3_dataset", "5_datasets", "6_dataset")]
        paper = ("--configfile", CHECKOUT / "config/paper.yaml")
        done = snakemake(tmp_path, *paper, "--config", *settings, check=False)
    heading, line = done.stdout.splitlines()[-2:]
    assert heading == "thicweed: 1 of 3 data sets failed:", done.stdout
    assert line.startswith("- IRF1_K562_IFNg: ENCFF001VNN: was revoked")
    results = tmp_path / "results/paper"
    columns = set(read(results / "figures/figure7.tsv"))
    assert "mean_DNase" in columns
    assert "mean_Nucleosomes" not in columns
    statuses = read(results / "downloads.tsv").set_index("source").status
    assert statuses["ENCFF002CPW"] == "revoked"
    assert statuses["ENCFF000VME"] == statuses["ENCFF000VNN"] == "unavailable"
