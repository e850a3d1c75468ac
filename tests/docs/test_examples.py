"""The tutorial and the examples run as they are written, and give what the text says."""

import gzip
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.demo import loopback_only
from tests.docs.manual import PAGES, blocks
from tests.portal import Portal

OFFLINE, ENCODE = PAGES["docs/tutorial.md"].split("## The same for an ENCODE question")
STUDY, RESULTS = "data/simulated_study", "results/simulated_REST"


def shell(folder, script):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        cwd=folder,
        env=loopback_only() | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    return done.stdout


def read(path):
    return pd.read_csv(path, sep="\t")


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The folder of a reader who has followed the offline steps. `printed` is what they saw."""
    folder = tmp_path_factory.mktemp("tutorial")
    (folder / "printed").write_text(shell(folder, "".join(blocks(OFFLINE, "sh"))))
    return folder


def test_the_tutorial_prints_and_writes_what_it_shows(tutorial):
    printed = (tutorial / "printed").read_text()
    headers = ["cluster\tmeasure\tmedian\teffect\n", "cluster\tstability\tlabel\n"]
    assert [text for text in blocks(OFFLINE, "text") + headers if text not in printed] == []
    named = [word for word in OFFLINE.split("`") if word.startswith(("results/", "data/"))]
    assert named and "too short" not in printed
    assert [name for name in named if not (tutorial / name).exists()] == []


def test_the_tutorials_conclusions_hold(tutorial):
    clusters = read(tutorial / RESULTS / "clusters.tsv")
    assert list(clusters.label) == ["REST", "REST (spacer +6 bp)", "CTCF"]
    assert (list(clusters.own), list(clusters.group)) == (["yes", "yes", "no"], [1, 1, 3])
    assert clusters.enrichment.min() > 10
    motifs, (usual, wide, _) = read(tutorial / RESULTS / "found_motifs.tsv"), clusters.share
    assert list(motifs.share) == pytest.approx([0.72, 1 / 6], abs=0.02)
    assert wide / (usual + wide) == pytest.approx(1 / 3, abs=0.06)
    (gap,) = read(tutorial / "results/simulated_NFYA/spacings.tsv").itertuples()
    assert (gap.motif, gap.other, gap.kind, gap.orientation) == (*["motif_1"] * 2, "fixed", "same")
    assert gap.gap == 17
    assert gap.pairs == pytest.approx(70, abs=10) and gap.expected < 5
    effects = read(tutorial / RESULTS / "effects.tsv").set_index(["measure", "cluster"])
    strength = effects.loc["Peak strength"]
    assert strength.effect[1] == pytest.approx(0.9, abs=0.05)
    assert strength["median"][2] < strength["median"][1] / 2
    assert effects.loc["DNase"].effect.idxmax() == 3
    assert read(tutorial / "check/clusters.tsv").stability.min() > 0.9
    (variant,) = read(tutorial / "variant.tsv").itertuples()
    assert (variant.change, variant.label) == ("weaker", "REST")
    assert variant.effect < 0 < variant.p_value < 0.01
    assert (tutorial / "variant.png").is_file()


def test_the_encode_question_plans_a_run_against_the_stand_in(tutorial, tmp_path):
    """tests/workflow/test_portal.py runs such a project to its atlas."""
    peaks = gzip.compress((tutorial / STUDY / "simulated_beta.narrowPeak").read_bytes())
    (script,) = blocks(ENCODE, "sh")
    with Portal() as portal:
        for letters, cell in {"AAA": "K562", "BBB": "HepG2"}.items():
            file = f"ENCFF001{letters}"
            portal.add_file(file, peaks, assembly="GRCh38")
            portal.add_experiment(f"ENCSR001{letters}", [file], factor="REST", cell=cell)
        script = script.replace(" search ", f" search --encode-url {portal.encode_url} ")
        printed = shell(tmp_path, script.replace(" run", " run --dry-run"))
    assert "No problems in 2 data sets." in printed
    assert "results/REST_HepG2_ENCSR001BBB/clusters.tsv" in printed


def test_the_readmes_commands_and_the_python_examples_run(tutorial, tmp_path):
    shutil.copy(tutorial / STUDY / "simulated_beta.narrowPeak", tmp_path / "peaks.narrowPeak")
    shutil.copy(tutorial / STUDY / "genome.fa.gz", tmp_path / "hg38.fa.gz")
    lines = "".join(blocks(PAGES["README.md"], "sh")).splitlines(keepends=True)
    script = "".join(line for line in lines if line.startswith("thicweed "))
    printed = shell(tmp_path, script.replace(" flanks ", " flanks --cache cache "))
    assert "hold CTCF's own site" in printed
    assert (tmp_path / "ctcf/report.html").is_file()

    examples = [code for page in PAGES.values() for code in blocks(page, "python")]
    (tmp_path / "examples.py").write_text("\n".join(examples))
    assert "hold REST's own site" in shell(tmp_path, "python examples.py")
    assert len(read(tmp_path / "rest_posmo/motifs.tsv")) > 0
