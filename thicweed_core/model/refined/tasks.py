"""Run steps of the search on threads, with results that do not depend on how many there are."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from numpy.random import Generator

from thicweed_core.base.parallel import Workers

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Tasks:
    rng: Generator
    workers: Workers

    def run(self, tasks: Iterable[Callable[[Generator], Result]]) -> list[Result]:
        """Each task has random numbers of its own."""
        tasks = list(tasks)
        pairs = zip(tasks, self.rng.spawn(len(tasks)), strict=True)
        return self.workers.map(lambda pair: pair[0](pair[1]), pairs)
