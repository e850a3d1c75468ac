"""What `thicweed run` prints, and what it must not let out."""

import os
import signal
import subprocess
import sys
import zipfile
from html.parser import HTMLParser

import pytest

from tests.demo import loopback_only
from tests.portal import Portal
from tests.workflow import small
from tests.workflow.small import USUAL, write_inputs

PASSWORD, TOKEN = "pa55w0rd", "t0k3n"
MARKUP = "</script><img src=x onerror=alert(2)>"


def run(folder, *words):
    command = [sys.executable, "-m", "thicweed_core", "run", "--cores", "1", *words]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(command, cwd=folder, env=loopback_only(), **streams)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A run from the folder above, whose peaks and genome lie behind a password and a token."""
    above = tmp_path_factory.mktemp("terminal")
    (folder := above / "project").mkdir()
    write_inputs(folder)
    with Portal() as portal:
        for name in ("peaks.bed", "genome.fa"):
            portal.files[f"/own/{name}"] = (folder / name).read_bytes()
        host = portal.encode_url.removesuffix("/encode").replace("://", f"://me:{PASSWORD}@")
        rows = f"a {MARKUP}\t{host}/own/peaks.bed?token={TOKEN}\tCTCF\t{MARKUP}\n"
        (folder / "sets.tsv").write_text("name\tpeaks\tfactor\tcell\n" + rows)
        config = USUAL | {"datasets": "sets.tsv", "pictures": "true", "figures": "figure5,figure7"}
        (folder / "thicweed.yaml").write_text("".join(f"{k}: {v}\n" for k, v in config.items()))
        words = ["--directory", "project", "--config", f"genome={host}/own/genome.fa?token={TOKEN}"]
        done = run(above, *words)
    assert done.returncode == 0, done.stdout
    assert run(above, *words, "--report", str(above / "report.zip")).returncode == 0
    return folder, done.stdout, words


def test_a_run_is_short_and_ends_with_the_finding_and_its_page(project):
    folder, output, _ = project
    *_, finding, page = lines = output.splitlines()
    assert len(lines) <= 40 and len(set(lines)) == len(lines) and "(100%) done" in output
    assert output.count("Downloading") == 1
    assert finding.startswith(f"- a {MARKUP}: ") and "150 peaks" in finding
    assert (folder / page.removeprefix("thicweed: open ")).is_file()
    assert "rule cluster" in (folder.parent / lines[0].split()[-1]).read_text()


def test_a_first_run_says_that_it_compiles(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty"))
    command = [sys.executable, "-m", "thicweed_core", "run", *small.words()]
    options = {"cwd": write_inputs(tmp_path), "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **options, start_new_session=True) as first:
        told = next((line for line in first.stderr if "Compiling for this CPU" in line), None)
        os.killpg(first.pid, signal.SIGKILL)
    assert told and not (tmp_path / "results/a/.clustering").exists()


def test_the_full_log_is_behind_a_flag_and_snakemakes_own_errors_are_shown(project):
    folder, _, words = project
    assert "Building DAG" in run(folder.parent, *words, "--full-log").stdout
    assert "Building DAG" not in run(folder.parent, *words).stdout
    done = run(folder.parent, "no_such_target", *words)
    assert done.returncode == 1 and "No rule to produce no_such_target" in done.stdout


def test_no_password_or_token_is_kept_or_shown(project):
    folder, output, _ = project
    texts = {p: p.read_bytes() for p in folder.rglob("*") if p.is_file() and p.name != "sets.tsv"}
    with zipfile.ZipFile(folder.parent / "report.zip") as archive:
        texts |= {name: archive.read(name) for name in archive.namelist()}
    texts["terminal"] = output.encode()
    assert any("metadata" in str(path) for path in texts)
    secrets = PASSWORD.encode(), TOKEN.encode()
    assert [path for path, text in texts.items() if any(s in text for s in secrets)] == []


def test_names_stay_text_in_snakemakes_report(project):
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    with zipfile.ZipFile(project[0].parent / "report.zip") as archive:
        parser.feed(archive.read("report/report.html").decode())
    assert tags and [tag for tag, attributes in tags if "onerror" in attributes] == []
