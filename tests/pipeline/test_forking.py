import os
import subprocess
from contextlib import nullcontext

import pytest

from thicweed_core.pipeline.forking import Forker


def test_each_script_has_a_process_of_its_own_and_any_failure_is_told(tmp_path):
    forker, script, seen = Forker(["colorsys"]), tmp_path / "script.py", []

    def run(text):
        script.write_text(f"import os, sys\n{text}")
        forker.run(str(script), lambda process: nullcontext(seen.append(process)))

    run("sys.modules['colorsys'].marked = True")
    for failure in ("sys.exit(1)", "1 / 0", "os.kill(os.getpid(), 9)"):
        with pytest.raises(subprocess.CalledProcessError):
            run(failure)
    run("assert not hasattr(sys.modules['colorsys'], 'marked')")
    assert len({os.getpid(), *seen}) == 6
