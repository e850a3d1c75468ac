"""What earlier releases stored opens whole.

Each wrote its folder here from about 100 simulated peaks, served from loopback.
Pictures, pages, links and the unpacked genome were then removed. The files are never edited.
"""

import io
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.demo import snakemake
from thicweed_core import read_clustering, recluster, write_clustering
from thicweed_core.analysis.comparison.experiments import read_experiments
from thicweed_core.annotation.effects import read_effects
from thicweed_core.annotation.signal_table import read_signal
from thicweed_core.annotation.tss import read_tss_distances
from thicweed_core.cli import main
from thicweed_core.io.files import checksum
from thicweed_core.io.motifs.meme import read_meme
from thicweed_core.views.pages.page import write_clustering_report, write_finding_report

STORED = Path(__file__).parent / "release_0.1.0"
DATASET = STORED / "project/results/simulated"
LATER = STORED.with_name("release_cf46d96")
LATEST = STORED.with_name("release_fa5207f")
DATASETS = [release / "project/results/simulated" for release in (STORED, LATER, LATEST)]
CLUSTERINGS = [*DATASETS, STORED / "published", STORED / "project/results/figures/figure7"]
CLUSTERINGS += [LATER / "refined", LATEST / "refined", LATEST / "applied"]


def read(path):
    return pd.read_csv(path, sep="\t")


@pytest.mark.parametrize("folder", CLUSTERINGS, ids=lambda folder: folder.name)
def test_a_clustering_is_read_and_written_again_without_loss(folder, tmp_path):
    write_clustering(read_clustering(folder), tmp_path, plots=False)
    later = [n for n in ("partners.tsv", "occurrences.tsv", "pairs.tsv") if (folder / n).exists()]
    for name in ("assignments.tsv", "clusters.tsv", "matches.tsv", *later):
        # Earlier releases put an apostrophe before a negative start.
        old = read(io.StringIO((folder / name).read_text().replace("\t'-", "\t-")))
        old = old.drop(columns="summit_distance", errors="ignore")
        pd.testing.assert_frame_equal(read(tmp_path / name)[old.columns], old, rtol=1e-3)
    # They also took the window's middle for the site's place, and not the core's.
    old, new, clustering = (
        *(read(f / "positions.tsv") for f in (folder, tmp_path)),
        read_clustering(folder),
    )
    is_earlier = not folder.is_relative_to(LATEST)
    moved = {
        c.number: is_earlier * ((c.core_start + c.core_end) // 2 - clustering.width // 2)
        for c in clustering.clusters
    }
    pd.testing.assert_frame_equal(new, old.assign(offset=old.offset + old.cluster.map(moved)))
    for name in ("sequences.fa", "windows.fa"):
        assert (tmp_path / name).read_text() == (folder / name).read_text()
    if (folder / "sites.bed").exists():
        old, new = (pd.read_table(f / "sites.bed", header=None) for f in (folder, tmp_path))
        old = old.sort_values([0, 1], ignore_index=True, kind="stable")
        was_whole = old[2] - old[1] == read_clustering(folder).width  # the others are mended
        pd.testing.assert_frame_equal(new[was_whole], old[was_whole])
        assert len(new) == len(old) and was_whole.mean() > 0.5
    for old, new in zip(*(read_meme(f / "motifs.meme") for f in (folder, tmp_path)), strict=True):
        np.testing.assert_allclose(new.probabilities, old.probabilities, atol=1e-5)
    old, new = (json.loads((f / "run.json").read_text()) for f in (folder, tmp_path))
    assert old["settings"].items() <= new["settings"].items()
    assert (new["inputs"], new["motif_database"]) == (old["inputs"], old["motif_database"])


@pytest.mark.parametrize("stored", CLUSTERINGS, ids=lambda folder: folder.name)
def test_its_page_passes_off_no_clusters_size_as_a_motifs_share(stored, tmp_path):
    write_clustering(read_clustering(stored), tmp_path / "again", plots=False)
    for folder in (shutil.copytree(stored, tmp_path / "copy"), tmp_path / "again"):
        write_clustering_report(folder)
        page = (folder / "report.html").read_text(encoding="utf-8")
        assert "are sorted into" in page and "size is not the share of peaks" in page
        assert "beyond what" not in page and "nan%" not in page
        assert all(consensus in page for consensus in read(folder / "clusters.tsv").consensus)


def test_a_clustering_can_be_joined():
    clustering = read_clustering(STORED / "published")
    assert [cluster.size for cluster in clustering.clusters] == [50, 40]
    assert [cluster.size for cluster in recluster(clustering, max_clusters=1).clusters] == [90]


@pytest.mark.parametrize("dataset", DATASETS)
def test_the_panels_tables_open(dataset):
    signal, table = (
        read_signal(dataset / "panel/DNase.tsv.gz"),
        read(dataset / "panel/DNase.tsv.gz"),
    )
    np.testing.assert_allclose(signal.values, table.iloc[:, 2:], rtol=1e-6)
    assert list(signal.edges[:-1]) == list(map(int, table.columns[2:]))
    distances = read_tss_distances(dataset / "panel/tss.tsv")
    assert list(distances) == list(read(dataset / "panel/tss.tsv").distance)
    effects = read_effects(dataset / "effects.tsv")
    assert [effect.effect for effect in effects] == list(read(dataset / "effects.tsv").effect)


@pytest.mark.parametrize("stored", [STORED / "hms", STORED / "fcmotif", LATER / "fcmotif"])
def test_a_finders_folder_opens_and_is_not_replaced(stored, tmp_path):
    folder, method = shutil.copytree(stored, tmp_path / "copy"), stored.name
    write_finding_report(folder)
    page = (folder / "report.html").read_text()
    assert all(consensus in page for consensus in read(folder / "motifs.tsv").consensus)
    words = ["find", DATASET / "flanks.fa", "--method", method, "--out", folder, "--no-plots"]
    assert main(list(map(str, words))) == 1
    assert (folder / "motifs.tsv").read_text() == (stored / "motifs.tsv").read_text()


@pytest.mark.parametrize("dataset", DATASETS[:2])
def test_a_project_that_kept_no_record_is_left_as_it_is(dataset, tmp_path):
    folder = shutil.copytree(dataset.parents[1], tmp_path / "project")
    done = snakemake(folder, "--configfile", "thicweed.yaml", check=False)
    assert done.returncode == 1 and "Give another outdir" in done.stdout


def test_an_edit_is_known_by_an_earlier_releases_record(tmp_path):
    folder = shutil.copytree(LATEST / "project", tmp_path / "project")
    with (folder / "results/simulated/clusters.tsv").open("a") as table:
        table.write("mine\n")
    done = snakemake(folder, "--configfile", "thicweed.yaml", check=False)
    assert "simulated/clusters.tsv: was not written by thicweed, or has been changed" in done.stdout


def test_a_track_whose_gaps_are_zeros_is_not_compared():
    old, new = read_experiments([DATASET, DATASETS[-1]], None, None)
    assert (list(old.signals()), list(new.signals())) == ([], ["DNase"])


@pytest.mark.parametrize("dataset", DATASETS)
def test_a_project_runs_again_from_its_cache_with_the_servers_gone(dataset, tmp_path):
    folder = shutil.copytree(dataset.parents[1], tmp_path / "project")
    results = folder / ("results" if dataset.is_relative_to(LATEST) else "new")
    settings = "pictures=simulated", "redo_earlier=true", f"outdir={results.name}"
    snakemake(folder, "--configfile", "thicweed.yaml", "--config", *settings)
    assert (results / "simulated/flanks.fa").read_text() == (dataset / "flanks.fa").read_text()
    old, new = read(dataset.parent / "downloads.tsv"), read(results / "downloads.tsv")
    pd.testing.assert_frame_equal(new[old.columns], old)
    links = filter(Path.is_symlink, (results / "downloads").iterdir())
    assert sorted(checksum(link, "md5") for link in links) == sorted(old.md5)
    assert (results / "simulated/panel.png").is_file()
