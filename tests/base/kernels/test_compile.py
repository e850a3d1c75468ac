"""The cache of compiled code, tried in fresh processes on one small kernel."""

import os
import subprocess
import sys

SCRIPT = """
import logging
logging.basicConfig(level=logging.INFO)
from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.sequences import Sequences
print(pack(Sequences.from_strings(["ACGTT"])).triplets.tolist())
"""


def start(**folders):
    unset = {"NUMBA_CACHE_DIR": "", "XDG_CACHE_HOME": ""}
    environment = os.environ | unset | {name: str(path) for name, path in folders.items()}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", SCRIPT], env=environment, **pipes)


def compiled(process):
    output, messages = process.communicate()
    assert output == "[7, 94]\n", messages
    return "Compiling for this CPU" in messages


def test_jobs_that_start_at_once_fill_one_cache_that_mends_itself(tmp_path):
    assert any([compiled(job) for job in [start(HOME=tmp_path) for _ in range(3)]])  # noqa: C419
    assert not compiled(start(HOME=tmp_path))
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert compiled(start(HOME=tmp_path))
    assert not compiled(start(HOME=tmp_path))


def test_without_a_writable_home_the_cache_goes_to_the_temporary_folder(tmp_path):
    (tmp_path / "home").touch()  # a file, as root may write to any folder
    assert compiled(start(HOME=tmp_path / "home", TMPDIR=tmp_path))
    assert not compiled(start(HOME=tmp_path / "home", TMPDIR=tmp_path))
