"""The error that users see as a message, without a traceback."""

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice
from os import PathLike
from types import TracebackType
from typing import Any, Self, TypeVar

StrPath = str | PathLike[str]
Parsed = TypeVar("Parsed")

ERROR = "thicweed: error: "
MOST_FAULTS = 10  # that are listed of one file


class InputError(ValueError):
    """Something that the user can mend. The message says what is wrong, then the remedy.

    `later` has the messages of further faults in the same file.
    """

    later: tuple[str, ...] = ()

    def __init__(self, message: str, path: StrPath | None = None, line: int | None = None) -> None:
        place = "" if path is None else f"{path}: " if line is None else f"{path}, line {line}: "
        super().__init__(place + message)


EXPECTED = (InputError, OSError, MemoryError)


def plain_message(error: BaseException) -> str:
    """What a user is told of an `EXPECTED` error."""
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return f"{place}{error.strerror or error}. Check the path, its permissions and the disk."
    if isinstance(error, MemoryError):
        return "out of memory. Give more, run fewer jobs at once, or use fewer sequences."
    return str(error)


def some_of(things: Collection[object], most: int = 5) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(things) - most:,} more" * (len(things) > most)
    return ", ".join(map(str, islice(things, most))) + more


class Faults:
    """Lets a reader go on past a bad row. The first fault is raised when the block ends."""

    def __init__(self) -> None:
        self.errors: list[InputError] = []

    def add(self, error: InputError) -> None:
        if len(self.errors) == MOST_FAULTS:
            raise InputError(f"{error} The rest of this file was not read.")
        self.errors.append(error)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: TracebackType | None) -> None:
        if self.errors and (error is None or isinstance(error, InputError)):
            first, *others = self.errors + [error] * (error is not None)
            assert isinstance(first, InputError)
            first.later = tuple(map(str, others))
            raise first from None


def parsed(
    parse: Callable[[Any], Parsed], items: Iterable[Any], path: StrPath | None = None
) -> Iterator[Parsed]:
    """`map` that goes on past faults. They name `path`, if given, and the line, `item[0]`."""
    with Faults() as faults:
        for item in items:
            try:
                yield parse(item)
            except InputError as error:
                faults.add(InputError(str(error), path, item[0]) if path else error)
