"""For `make install`: refuse too old a Python, or with a log, explain why pip failed.

This runs before anything is installed, and on any Python 3.
"""

import platform
import sys
from pathlib import Path

SUPPORTED = "Linux on x86-64, with glibc 2.28 or later and Python 3.11 to 3.13"
COMPILER = "a C compiler and the headers of Python and zlib"


def obstacle(system, machine, python, glibc):
    """Why pip cannot just fetch ready-built packages here, and the remedy; or else ''."""
    if system == "Windows":
        return "pyBigWig and pysam do not run on Windows. Use WSL."
    if (system, machine) == ("Darwin", "x86_64"):
        return "numba has no ready-built package for Intel Macs. Use a Linux machine or container."
    if (system, machine) != ("Linux", "x86_64"):
        return f"pyBigWig is not ready-built for {system} on {machine}. Install {COMPILER}."
    if glibc < (2, 28):
        return "this Linux is too old for ready-built packages. Try conda with envs/thicweed.yaml."
    if python > (3, 13):
        return (
            "pyBigWig is not ready-built for this Python. Remove .venv and run "
            f"make PYTHON=python3.13, or install {COMPILER}."
        )
    return ""


def main(log=None):
    python = tuple(sys.version_info[:2])
    if python < (3, 11):
        return "thicweed needs Python 3.11 or later: run make PYTHON=python3.11"
    if log is None:
        return None
    glibc = tuple(int(part) for part in platform.libc_ver()[1].split(".") if part.isdigit())
    reason = obstacle(platform.system(), platform.machine(), python, glibc)
    if not reason:
        return Path(log).read_text() + "thicweed could not be installed."
    return (
        f"thicweed could not be installed: {reason}\n"
        f"It needs no compiler on {SUPPORTED}. pip's own words are in {log}."
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
