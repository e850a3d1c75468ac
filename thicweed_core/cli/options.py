"""Flags that commands share, and those that are made from the fields of a class of settings."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable
from dataclasses import Field, fields
from pathlib import Path
from typing import Any, TypeVar

from thicweed_core.base.cache import default_cache
from thicweed_core.base.parallel import available_cores
from thicweed_core.base.settings import CheckedSettings

_Settings = TypeVar("_Settings", bound=CheckedSettings)


def add_settings(add: Callable[..., object], settings: Iterable[Field]) -> None:
    """`add` is an `add_argument`. A flag that is not given leaves None."""
    for setting in settings:
        meaning = setting.metadata["help"]
        options: dict[str, Any] = {"metavar": "C"}
        if setting.type is bool:
            options = {"action": "store_const", "const": not setting.default}
            meaning = "do not " * (setting.default is True) + meaning
        elif choices := setting.metadata.get("choices"):
            options = {"choices": choices}
        elif "bounds" in setting.metadata:
            options = {"type": float if setting.type is float else int, "metavar": "N"}
        if setting.type is not bool and setting.default is not None:
            meaning += f" (default: {setting.default})"
        add(flag_of(setting), dest=setting.name, help=meaning, **options)


def flag_of(setting: Field) -> str:
    return ("--no-" if setting.default is True else "--") + setting.name.replace("_", "-")


def given_settings(arguments: Namespace, settings: type[_Settings]) -> _Settings:
    given = {each.name: getattr(arguments, each.name) for each in fields(settings)}
    return settings(**{name: value for name, value in given.items() if value is not None})


def add_search_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("fasta", type=Path, metavar="FASTA", help="one sequence per peak, centred on its summit")
    add_threads(parser)


def add_folder_options(parser: ArgumentParser) -> None:
    about = "result folder; only thicweed's own files in it are ever replaced"
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help=about)
    add_quiet(parser)


def add_output_options(parser: ArgumentParser) -> None:
    add_folder_options(parser)
    parser.add_argument("--no-plots", dest="plots", action="store_false", help="skip the pictures")
    parser.add_argument("--report", action="store_true", help="also write DIR/report.html")


def add_quiet(parser: ArgumentParser) -> None:
    parser.add_argument("--quiet", action="store_true", help="print only warnings and errors")


def add_threads(parser: ArgumentParser) -> None:
    about = "threads to use; they change no result (default: %(default)s)"
    parser.add_argument("--threads", type=int, default=available_cores(), metavar="N", help=about)


def add_result(parser: ArgumentParser) -> None:
    about = "folder of a finished run, which holds the model"
    parser.add_argument("result", type=Path, metavar="RESULT", help=about)


def add_max_p(parser: ArgumentParser, default: str) -> None:
    about = f"largest p-value of a site (default: {default})"
    parser.add_argument("--max-p", type=float, metavar="P", help=about)


def add_genome_options(parser: ArgumentParser, *, required: bool = False) -> None:
    add = parser.add_argument
    about = "the genome, soft-masked: FASTA (plain, gzip, bgzip, or in a tar or zip), or 2bit"
    add("--genome", metavar="GENOME", type=Path, required=required, help=about)
    about = "where the genome is unpacked and indexed (default: ~/.cache/thicweed)"
    add("--cache", metavar="DIR", type=Path, default=default_cache(), help=about)
