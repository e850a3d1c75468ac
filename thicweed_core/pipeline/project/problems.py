"""Collect what is wrong with the input, so that the user hears of it all at once."""

from collections.abc import Iterator
from contextlib import contextmanager

from thicweed_core.base.errors import InputError, StrPath


class Problems:
    def __init__(self) -> None:
        self.messages: list[str] = []

    def add(self, message: str) -> None:
        if message not in self.messages:
            self.messages.append(message)

    @contextmanager
    def noted(self) -> Iterator[None]:
        """Leave the block at an `InputError`, and keep its message."""
        try:
            yield
        except InputError as error:
            for message in (str(error), *error.later):
                self.add(message)

    def raise_any(self) -> None:
        if len(self.messages) > 1:
            listed = "".join(f"\n- {message}" for message in self.messages)
            raise InputError(f"{len(self.messages)} problems:{listed}")
        if self.messages:
            raise InputError(self.messages[0])


@contextmanager
def at_line(path: StrPath, line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(str(error), path, line) from None
