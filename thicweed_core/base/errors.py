"""The error that users see as a message, without a traceback."""

from os import PathLike

StrPath = str | PathLike[str]


class InputError(ValueError):
    """Something that the user can mend. The message says what is wrong, then the remedy."""

    def __init__(self, message: str, path: StrPath | None = None, line: int | None = None) -> None:
        place = "" if path is None else f"{path}: " if line is None else f"{path}, line {line}: "
        super().__init__(place + message)
