"""The package as users install it. Run with `pytest -m install`."""

import os
import subprocess
import sys
import zipfile

import pytest

from tests.demo import CHECKOUT

pytestmark = pytest.mark.install


def call(*command, cwd=None):
    isolated = os.environ | {"PYTHONPATH": ""}
    done = subprocess.run(command, cwd=cwd, env=isolated, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def wheel(folder):
    """Built from the source archive, so that this is tested too."""
    call(sys.executable, "-m", "build", "--outdir", folder, CHECKOUT)
    (path,) = folder.glob("*.whl")
    assert not any("__pycache__" in name for name in zipfile.ZipFile(path).namelist())
    return path


def git_url(folder):
    """Installs what is committed."""
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize(
    ("package", "config"), [(wheel, "finders=none"), (git_url, "pictures=simulated_alpha")]
)
def test_an_installed_package_runs_the_demo(package, config, demo, tmp_path):
    call(sys.executable, "-m", "venv", tmp_path / "env")
    pip, thicweed = tmp_path / "env/bin/pip", tmp_path / "env/bin/thicweed"
    pins = ("--constraint", CHECKOUT / "constraints.txt")
    call(pip, "install", "--no-compile", *pins, package(tmp_path / "dist"))
    work = tmp_path / "my work"
    work.mkdir()
    output = call(thicweed, "run", "--full-log", "--cores", "2", "--config", config, cwd=work)
    assert "thicweed_core/shipped/Snakefile" in output
    for path in [*demo.glob("*/assignments.tsv"), demo / "simulated_alpha/panel/rows.tsv"]:
        assert (work / "results" / path.relative_to(demo)).read_bytes() == path.read_bytes()
    assert "good condition" in call(thicweed, "run", "--lint", cwd=work)
    for shipped in set(CHECKOUT.glob("config/*.yaml")) - {CHECKOUT / "config/config.yaml"}:
        call(thicweed, "run", "--dry-run", "--configfile", f"config/{shipped.name}", cwd=work)
    call(thicweed, "init", cwd=work)
    assert "No problems in 1 data set" in call(thicweed, "check", cwd=work)
