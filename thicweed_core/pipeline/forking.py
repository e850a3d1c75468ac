"""Start the jobs' scripts from a process that has imported numpy, numba and matplotlib already.

Imports were a third of a data set's cost (benchmarks/workflow.py). Each job still gets a process
of its own. multiprocessing's fork server would import Snakemake again in each.
"""

import atexit
import gc
import os
import runpy
import socket
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, suppress
from importlib import import_module

from thicweed_core.base.kernels.shortcuts import start_runtime


class Forker:
    """Its process ends when this one does, once the jobs have."""

    def __init__(self, modules: Sequence[str]) -> None:
        self._channel, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        # A process with threads cannot be forked safely, and the core starts its own.
        single = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL")}
        environment = os.environ | single | {"PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-P", "-m", __name__, *modules]
        with theirs:
            server = subprocess.Popen(command, stdin=theirs.fileno(), env=environment)
        atexit.register(server.wait)
        atexit.register(self._channel.close)

    def run(self, script: str, watching: Callable[[int], AbstractContextManager]) -> None:
        """Wait for a script inside `watching(its process id)`, and raise if it fails."""
        reading, writing = os.pipe()
        socket.send_fds(self._channel, [os.fsencode(script)], [writing])
        os.close(writing)
        with os.fdopen(reading) as answers, watching(int(answers.readline())):
            if answers.readline() != "done\n":
                raise subprocess.CalledProcessError(1, script)


def _serve(modules: Sequence[str]) -> None:
    gc.disable()  # imports make no garbage
    for module in modules:
        import_module(module)
    start_runtime()
    gc.freeze()
    gc.enable()
    channel = socket.socket(fileno=sys.stdin.fileno())
    while (request := socket.recv_fds(channel, 4096, 1))[0]:
        script, (pipe,), *_ = request
        if not os.fork():
            _run(os.fsdecode(script), pipe)
        os.close(pipe)
        os.waitpid(-1, os.WNOHANG)


def _run(script: str, pipe: int) -> None:
    try:
        os.write(pipe, b"%d\n" % os.getpid())
        runpy.run_path(script, run_name="__main__")
        os.write(pipe, b"done\n")
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(0)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        _serve(sys.argv[1:])
    with suppress(ChildProcessError, KeyboardInterrupt):
        while True:
            os.wait()
    os._exit(0)
