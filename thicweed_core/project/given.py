"""The config as the user wrote it. Snakemake reads only UTF-8, and takes `007` for the number 7."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import write_text
from thicweed_core.io.text import numbered_lines

_COPIES = Path(".snakemake", "utf-8")


def read_config_file(path: StrPath) -> dict[str, Any]:
    """Read YAML or JSON in any encoding."""
    try:
        config = yaml.safe_load(_text(path))
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        message = "is not YAML. Write a `key: value` on each line, with no tabs."
        raise InputError(message, path, mark and mark.line + 1) from None
    if not isinstance(config, dict):
        raise InputError("holds no keys. Write a `key: value` on each line.", path)
    return config


def in_utf8(path: Path) -> Path:
    """The file if Snakemake can read it, or else a copy, from which `original` leads back."""
    with suppress(UnicodeDecodeError):
        if "\0" not in path.read_text(encoding="utf-8"):
            return path
    copy = _COPIES.absolute().joinpath(*path.resolve().parts[1:])
    write_text(copy, _text(path))
    return copy


def original(path: StrPath) -> Path:
    _, copied, rest = str(path).partition(f"/{_COPIES}/")
    return Path("/", rest) if copied else Path(path)


def read_setting(word: str) -> tuple[str, Any]:
    """Read a KEY=VALUE of `--config`, and guess the value's type as Snakemake does."""
    key, equals, text = word.partition("=")
    if not equals:
        raise InputError(f"--config has {word!r}. Write KEY=VALUE, with no spaces.")
    for parse in (int, float, lambda text: yaml.load(text, yaml.BaseLoader)):
        with suppress(ValueError, yaml.YAMLError):
            return key, parse(text)
    return key, text


def quoted(word: str, text_keys: Collection[str]) -> str:
    """A word of the command line, with quotes added if its text would be taken for a number."""
    key, _, text = word.partition("=")
    if key in text_keys and isinstance(read_setting(f"{key}={text}")[1], int | float):
        return f"{key}='{text}'"
    return word


def refuse_lost_text(words: Sequence[str], text_keys: Collection[str]) -> None:
    """Where Snakemake has made a number of a word, its jobs would see only that number."""
    for word in words:
        if quoted(word, text_keys) != word:
            (key, number), text = read_setting(word), word.partition("=")[2]
            if str(number) != text:
                raise InputError(
                    f"Snakemake reads {word} as the number {number}. "
                    f"Write \"{key}='{text}'\", with both kinds of quotes, or use `thicweed run`."
                )


def as_typed(
    given: Mapping[str, Any], files: Iterable[StrPath], text_keys: Collection[str]
) -> dict[str, Any]:
    """Put back the text that YAML took for a number or a date in one of the config files."""
    config = dict(given)
    for file in files:
        with suppress(InputError):  # a workflow that takes this one in may have any kind of file
            guessed, typed = read_config_file(file), yaml.load(_text(file), yaml.BaseLoader)
            for key in filter(typed.__contains__, text_keys):
                if guessed[key] is not None and guessed[key] == given.get(key):
                    config[key] = typed[key]
    return config


def _text(path: StrPath) -> str:
    return "".join(f"{line}\n" for _, line in numbered_lines(path))
