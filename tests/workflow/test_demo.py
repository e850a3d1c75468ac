"""The built-in study, against what was planted in it."""

import numpy as np
import pandas as pd
import pytest

from tests.demo import planned_jobs, snakemake
from thicweed_core.annotation.signal_table import read_signal
from thicweed_core.pipeline.study import design, layout

DATASETS = [layout.dataset_name(factor) for factor in design.FACTORS]


def read(path):
    return pd.read_csv(path, sep="\t")


def peaks_with_truth(demo, dataset):
    """A row per kept peak, in the order of assignments.tsv."""
    truth = read(demo / "simulated_study/truth.tsv").rename(columns={"strand": "true_strand"})
    peaks = read(demo / dataset / "peaks.tsv").merge(truth, on=["chrom", "summit"])
    return read(demo / dataset / "assignments.tsv").merge(peaks, on="id")


def main_cluster(peaks, architecture):
    planted = peaks[peaks.architecture == architecture]
    return planted[planted.cluster == planted.cluster.mode()[0]]


@pytest.mark.parametrize("dataset", DATASETS)
def test_clusters_match_the_truth(demo, dataset):
    peaks = peaks_with_truth(demo, dataset)
    table = pd.crosstab(peaks.architecture, peaks.cluster)
    assert peaks.cluster.max() == len(table.index.drop(design.NO_MOTIF.name)), table
    called = peaks.cluster.map(table.idxmax()).where(peaks.cluster > 0, design.NO_MOTIF.name)
    for architecture in table.index.drop(design.NO_MOTIF.name):
        planted, found = peaks.architecture == architecture, called == architecture
        assert found[planted].mean() > 0.85, table
        assert planted[found].mean() > 0.8, table


@pytest.mark.parametrize("dataset", DATASETS)
def test_exactly_the_peaks_in_repeats_are_dropped(demo, dataset):
    truth = read(demo / "simulated_study/truth.tsv").query("dataset == @dataset")
    peaks = read(demo / dataset / "peaks.tsv").merge(truth, on=["chrom", "summit"])
    assert len(peaks) == len(truth)
    assert 0 < peaks.in_repeat.sum() < len(peaks)
    assert list(peaks.status) == ["repeat" if masked else "kept" for masked in peaks.in_repeat]


def test_stranded_signal_lies_downstream_of_the_motif(demo):
    peaks = main_cluster(peaks_with_truth(demo, "simulated_alpha"), design.THAP11.name)
    signal = read_signal(demo / "simulated_alpha/panel/Transcription.tsv.gz")
    offsets = signal.edges[:-1]
    # The logo may show the planted motif or its reverse complement.
    agreement = (peaks.strand == peaks.true_strand).mean()
    assert max(agreement, 1 - agreement) > 0.95
    downstream = offsets if agreement > 0.5 else -offsets
    for strand in "+-":
        profile = np.nanmean(signal.values[peaks.index[peaks.true_strand == strand]], axis=0)
        after = profile[(downstream > 100) & (downstream < 500)].mean()
        before = profile[(downstream < -100) & (downstream > -500)].mean()
        assert after > 5 * before


def test_conservation_is_centred_on_the_sites_not_the_summits(demo):
    peaks = main_cluster(peaks_with_truth(demo, "simulated_alpha"), design.THAP11.name)
    signal = read_signal(demo / "simulated_alpha/panel/PhastCons.tsv.gz")
    profile = np.nanmean(signal.values[peaks.index], axis=0)
    # Around summits the plateau would be smeared to about half this height.
    assert np.sort(profile)[-7] > 0.75


def test_promoter_motifs_lie_nearer_to_tsss(demo):
    peaks = peaks_with_truth(demo, "simulated_alpha")
    distances = read(demo / "simulated_alpha/panel/tss.tsv").distance.abs()
    assert distances[main_cluster(peaks, design.THAP11.name).index].median() < 200
    assert distances[main_cluster(peaks, design.CTCF.name).index].median() > 10_000


def test_each_data_set_gets_its_pictures_and_the_tracks_of_its_cell(demo):
    for factor in design.FACTORS:
        folder = demo / layout.dataset_name(factor)
        for picture in ("panel.png", "logos.png"):
            assert (folder / picture).read_bytes().startswith(b"\x89PNG")
        assert (folder / "panel.pdf").read_bytes().startswith(b"%PDF")
        tracks = {path.name.split(".")[0] for path in folder.glob("panel/*.tsv.gz")}
        limited = {"Transcription"} if factor.cell == design.CELLS[0] else set()
        assert tracks == {"DNase", "Nucleosomes", "PhastCons"} | limited
        rows, assignments = read(folder / "panel/rows.tsv"), read(folder / "assignments.tsv")
        assert sorted(rows.id) == sorted(assignments.id)


def test_a_finished_run_has_nothing_left_to_do(demo):
    assert planned_jobs(demo.parent) == {}


def test_the_workflow_passes_snakemakes_lint(tmp_path):
    assert "good condition" in snakemake(tmp_path, "--lint").stdout
