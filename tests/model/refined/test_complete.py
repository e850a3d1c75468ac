"""Nothing that the controls support is missed or dropped in silence, on simulated DNA."""

import pickle
import re

import numpy as np
import pytest

from benchmarks.synthetic import genomic_noise, plant, word_motif
from tests.model.refined.test_trust import CORE, OTHER, bound, motifs_of, noise, run
from thicweed_core import cluster, name_clusters, read_clustering, write_clustering
from thicweed_core.base.kernels.copies import find_copies
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import COMPLEMENT, Sequences, decode
from thicweed_core.model.refined.gauge import Gauge, laid_beside
from thicweed_core.model.stability import with_stability
from thicweed_core.sequences.flanks import save_flanks
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.sequences.simulated import planted, uniform_noise


def listed_share(found, rows, starts, width):
    """The share of these planted sites whose middle lies in a listed site of a motif."""
    sites = found.occurrences
    numbers = [each.number for each in found.motifs if each.kind == "motif"]
    covered = np.zeros((len(found.labels), 150), bool)
    for row, motif, start, end in zip(*sites[:4], strict=True):
        covered[row, start:end] |= motif in numbers
    return covered[rows, starts + width // 2].mean()


@pytest.mark.parametrize("seed", range(3))
def test_a_site_inside_a_tract_that_resembles_it_is_a_motif(seed):
    rng, codes, site = np.random.default_rng(seed), noise(3000, seed), "AGAGACGCAGAGA"
    plant(rng, codes, word_motif("GA" * 30, 0.55), np.arange(1500), rng.integers(30, 60, 1500))
    rows, starts = np.arange(500), rng.integers(60, 75, 500)
    plant(rng, codes, word_motif(site, 0.92), rows, starts)
    found = run(codes, noise(5000, 9), partners=True)
    assert any("GACGCAG" in word or "CTGCGTC" in word for word in motifs_of(found))
    is_motif = np.array([False, *(each.kind == "motif" for each in found.clusters)])
    # Three bases tell the site from the tract, and a fifth of the sites have lost one of them.
    assert is_motif[found.labels[rows]].mean() > 0.7
    assert listed_share(found, rows, starts, len(site)) > 0.7


def test_the_single_copies_of_a_dimer_are_listed():
    rng, codes, half = np.random.default_rng(0), noise(3000), "GTTCAGGACT"
    plant(rng, codes, word_motif(f"{half}NNNN{half}"), np.arange(1500), rng.integers(50, 75, 1500))
    rows, starts = np.arange(1200, 1800), rng.integers(5, 35, 600)
    plant(rng, codes, word_motif(half, 0.97), rows, starts)
    found = run(codes, noise(5000, 9), partners=True)
    assert listed_share(found, rows, starts, 10) > 0.8
    (only,) = found.motifs
    assert only.core.reverse_complement().consensus == half
    assert only.sites_per_peak == pytest.approx(2, abs=0.2)


def test_every_motif_of_a_peak_is_found_however_many_it_holds():
    rng, codes = np.random.default_rng(0), noise(2000)
    words = ["GATTACAGTCCAGGCTAA", "CCTTGACGGT", "ATCGGCATTG", "TGGCAACTCA"]
    for place, word in enumerate(words):
        rows = np.flatnonzero(rng.random(2000) < (0.6 if place else 1))
        plant(
            rng, codes, word_motif(word, 0.95), rows, 35 * place + rng.integers(15, size=len(rows))
        )
    found = run(codes, noise(4000, 9), partners=True)
    cores = [each.core for each in found.clusters + found.partners]
    spelt = " ".join(f"{core.consensus} {core.reverse_complement().consensus}" for core in cores)
    assert [word for word in words if word not in spelt] == []


def test_a_pattern_that_the_controls_share_is_listed_with_its_reason(tmp_path):
    control = bound({CORE: 0.4}, 4000, seed=1).codes
    found = run(bound({CORE: 0.5, OTHER: 0.2}).codes, control)
    write_clustering(found, tmp_path, plots=False)
    for each in (found, read_clustering(tmp_path)):
        first = each.unreported[0]
        assert CORE in (first.motif.consensus, first.motif.reverse_complement().consensus)
        assert first.reason == "not_enriched"
        assert (first.share, first.control_share) == pytest.approx((0.5, 0.4), abs=0.06)


def test_a_motif_that_max_clusters_leaves_out_is_listed():
    found = run(bound({CORE: 0.5, OTHER: 0.2}).codes, max_clusters=1)
    (left,) = (each for each in found.unreported if each.reason == "max_clusters")
    assert OTHER in (left.motif.consensus, left.motif.reverse_complement().consensus)
    assert left.share == pytest.approx(0.2, abs=0.04)
    assert np.isnan(left.control_share)


@pytest.fixture(scope="module")
def loose():
    return run(bound({"AGATAAG": 0.85}, 5000).codes, noise(5000, 1), partners=True)


@pytest.mark.parametrize("share", [0.4, 0.85])
def test_posteriors_are_calibrated_with_controls(share):
    rng = np.random.default_rng(0)
    simulated = planted(rng, genomic_noise(rng, 5000, 150), [word_motif("AGATAAG")], [share])
    found = run(simulated.codes, genomic_noise(rng, 5000, 150))
    for label in (0, 1):
        rows = found.members(label)
        is_right = simulated.truth[rows] == label
        assert is_right.mean() == pytest.approx(found.posteriors[rows].mean(), abs=0.08)


def test_a_loose_motif_in_most_peaks_claims_few_controls(loose):
    assert loose.clusters[0].control_share < 0.2


def test_the_stated_controls_are_those_that_the_figures_rest_on(loose):
    found = loose
    assert found.controls == 5000
    held = found.clusters[0].control_share * found.controls
    assert held == pytest.approx(round(held))


def test_what_claims_nothing_has_no_q_value(loose):
    found = loose
    assert (np.isnan(found.q_values) == (found.labels == 0)).all()
    assert np.nanmax(found.occurrences.q_values) < 1


def test_the_model_holds_no_tables_of_the_search(loose):
    assert len(pickle.dumps(loose.model)) < 500_000


def test_a_site_lies_at_the_middle_of_its_core_wherever_that_is_in_the_window():
    words = ["TCAGCACC" + "N" * gap + "GGACAG" for gap in (2, 10)]
    rng, codes = np.random.default_rng(0), noise(2000)
    for rows, word in zip(np.split(np.arange(2000), [1300]), words, strict=True):
        plant(rng, codes, word_motif(word, 0.97), rows, np.full(len(rows), 75 - len(word) // 2))
    found = run(codes)
    assert len({each.core_start + each.core_end for each in found.clusters}) == 2
    for each in found.clusters:
        assert np.median(np.abs(found.summit_offsets[found.members(each.number)])) <= 1


@pytest.mark.parametrize("length", [20, 24, 30, 36, 40, 60])
def test_copies_count_once_at_any_length(length):
    rng = np.random.default_rng(length)
    codes, control = uniform_noise(rng, 1004, length), uniform_noise(rng, 2000, length)
    copies = np.tile(codes[1000:], (29, 1))
    copies[::2] = COMPLEMENT[copies[::2, ::-1]]
    codes = np.concatenate([codes, copies])
    is_copy = find_copies(Sequences.from_strings(map(decode, codes)), np.arange(len(codes)))
    assert (is_copy == (np.arange(len(codes)) >= 1004)).all()
    assert run(codes, control, window=None).clusters == []


def test_short_copies_are_found_among_long_sequences():
    texts = [*map(decode, noise(100)), *["GATTACAGTCCAGGCTAACG"] * 3, *["GATTACAG"] * 3]
    is_copy = find_copies(Sequences.from_strings(texts), np.arange(len(texts)))
    assert np.flatnonzero(is_copy).tolist() == [101, 102]


def test_stability_clusters_other_samples_of_the_peaks():
    found, samples = run(bound({CORE: 0.5}, 500).codes, stability=2), []

    def search(rows, settings):
        samples.append(set(rows.tolist()))
        return found

    assert with_stability(found, np.arange(500), search).clusters[0].stability == 1
    assert [len(each) for each in samples] == [400, 400]
    assert samples[0] != samples[1]


def worm_clustering(shared_data, folder, name):
    worm, peaks, control = shared_data / "worm", folder / "a.fa", folder / "controls.fa"
    given, files = (worm / "ce10.fa.gz", FlankSettings()), {"cache": folder}
    files["table"] = folder / "a.tsv"
    save_flanks(
        worm / f"peaks/{name}.narrowPeak.gz", *given, fasta=peaks, controls=control, **files
    )
    return cluster(peaks, control=control)


def test_no_repeat_keeps_a_place_that_a_motif_needs(shared_data, tmp_path):
    found = worm_clustering(shared_data, tmp_path, "lsy-2_L1.ENCFF658VFH")
    reasons, kinds = {each.reason for each in found.unreported}, {c.kind for c in found.clusters}
    assert "repeat" in reasons  # so the places did run out
    assert "max_clusters" not in reasons or kinds == {"motif"}


def test_a_rare_composite_does_not_hide_the_common_site_in_it(shared_data, tmp_path):
    found = worm_clustering(shared_data, tmp_path, "nfya-1_L3.ENCFF567OHA")

    def largest(motifs):
        words = {m.sites: decode(m.probabilities.argmax(axis=1).astype(np.uint8)) for m in motifs}
        return max(size for size, word in words.items() if re.search("CCAATCA|TGATTGG", word))

    assert largest(each.motif for each in found.motifs) > 400
    assert largest(each.motif for each in found.unreported if each.reason == "repeat") > 150


def test_the_core_of_a_motif_with_overlapping_forms_is_its_strongest_part(shared_data, tmp_path):
    found = worm_clustering(shared_data, tmp_path, "elt-3_L1.ENCFF941IPT")
    for each in (motif for motif in found.motifs if motif.kind == "motif"):
        assert each.core.information.sum() > 0.6 * each.motif.information.sum()


def test_a_loose_motif_from_elsewhere_gets_no_credit_for_tracts(shared_data, tmp_path):
    names = "ceh-18_LE.ENCFF733HIQ", "unc-62_yAd.ENCFF993SRM"
    other, adult = (worm_clustering(shared_data, tmp_path, name) for name in names)
    tracts = [m for m in name_clusters(other).motifs if not m.core.consensus.strip("N")]
    assert [each.label for each in tracts] == ["microsatellite"]
    (loose,) = (m.core for m in adult.motifs if re.search("TGA.AG|CT.TCA", m.core.consensus[3:]))

    def share(model):
        patterns = laid_beside(model, [loose], other.samples)
        return Gauge.fitted(other.samples, patterns, Workers(1)).read(1).share.estimate

    assert share(other.model) < share(None) - 0.15
