"""The config as the user wrote it. Snakemake reads only UTF-8, and takes `007` for the number 7."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import yaml

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import write_text
from thicweed_core.io.text import numbered_lines, open_text
from thicweed_core.pipeline.project.config import TEXT_KEYS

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
    with open_text(path) as text:
        if text.encoding == "utf_8":
            return path
    copy = _COPIES.absolute().joinpath(*path.resolve().parts[1:])
    write_text(copy, _text(path))
    return copy


def original(path: StrPath) -> Path:
    _, copied, rest = str(path).partition(f"/{_COPIES}/")
    return Path("/", rest) if copied else Path(path)


def read_settings(words: Iterable[str]) -> dict[str, Any]:
    """Read the KEY=VALUE of `--config`. Types are guessed as Snakemake does, but names stay."""
    settings = {}
    for word in words:
        key, equals, text = word.partition("=")
        if not equals:
            raise InputError(f"--config has {word!r}. Write KEY=VALUE, with no spaces.")
        settings[key] = text = text.strip("'\"")
        numbers = () if key in TEXT_KEYS else (int, float)
        for parse in (*numbers, lambda text: yaml.load(text, yaml.BaseLoader)):
            with suppress(ValueError, yaml.YAMLError):
                settings[key] = parse(text)
                break
    return settings


def as_typed_in(words: Iterable[str], given: Mapping[str, Any]) -> dict[str, Any]:
    """Put back the text that Snakemake took for a number on its command line."""
    numbers = tuple(f"{key}=" for key in TEXT_KEYS if type(given.get(key)) in (int, float))
    return {**given, **read_settings(word for word in words if word.startswith(numbers))}


def as_typed(given: Mapping[str, Any], files: Iterable[StrPath]) -> dict[str, Any]:
    """Put back the text that YAML took for a number or a date in one of the config files."""
    config = dict(given)
    for file in files:
        with suppress(InputError):  # a workflow that takes this one in may have any kind of file
            guessed, typed = read_config_file(file), yaml.load(_text(file), yaml.BaseLoader)
            for key in filter(typed.__contains__, TEXT_KEYS):
                if guessed[key] is not None and guessed[key] == given.get(key):
                    config[key] = typed[key]
    return config


def _text(path: StrPath) -> str:
    return "".join(f"{line}\n" for _, line in numbered_lines(path))
