"""Settings whose default, bounds and meaning stand once, on a field of a dataclass."""

import math
import re
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from numbers import Integral, Real
from typing import Any, TypeVar

from thicweed_core.base.errors import InputError

_Settings = TypeVar("_Settings", bound="CheckedSettings")


def number(default: float | None, low: float, high: float, meaning: str) -> Any:
    """A whole number, unless the field is a `float`. It may be None only if its default is."""
    return field(default=default, metadata={"bounds": (low, high), "help": meaning})


def choice(choices: tuple, meaning: str) -> Any:
    """The first is the default."""
    return field(default=choices[0], metadata={"choices": choices, "help": meaning})


def switch(default: bool, meaning: str) -> Any:
    return choice((default, not default), meaning)


def text(meaning: str, default: str | None = None, pattern: str = ".*") -> Any:
    """A whole number is taken for its digits."""
    return field(default=default, metadata={"pattern": pattern, "help": meaning})


def names(meaning: str, default: bool | None = None, pattern: str = ".*") -> Any:
    """A list, or text with commas. If the default is true or false, either of those will do."""
    return field(default=default, metadata={"pattern": pattern, "help": meaning, "list": True})


@dataclass(frozen=True, kw_only=True)
class CheckedSettings:
    """Refuses a value that its field does not allow, and gives the others a plain type."""

    def __post_init__(self) -> None:
        for setting in fields(self):
            object.__setattr__(self, setting.name, checked(setting, getattr(self, setting.name)))


def settings_from(values: Mapping[str, Any], settings: type[_Settings]) -> _Settings:
    """Settings from the values that are named like their fields."""
    return settings(**{each.name: values[each.name] for each in fields(settings)})


def checked(setting: Field, value: Any, prefix: str = "") -> Any:
    """The value in its plain type. An error names the setting, with `prefix` in front."""
    facts, wrong = setting.metadata, f"{prefix}{setting.name} is {value!r}."
    if choices := facts.get("choices"):
        if value not in choices:
            remedy = "Give true or false" if setting.type is bool else f"Use {', '.join(choices)}"
            raise InputError(f"{wrong} {remedy}.")
        return choices[choices.index(value)]
    if value is None and setting.default is None:
        return None
    if "pattern" in facts:
        if type(value) is type(setting.default) is bool:
            return value
        parts = [value]
        if "list" in facts and not isinstance(value, float):
            parts = value if isinstance(value, list) else re.split(r"\s*,\s*", str(value).strip())
        fits = re.compile(facts["pattern"]).fullmatch
        if not all(isinstance(part, str | int) and fits(str(part)) for part in parts):
            quotes = " Put a name that looks like a number in quotes." * isinstance(value, float)
            raise InputError(f"{wrong} Give {facts['help']}.{quotes}")
        return list(map(str, parts)) if "list" in facts else str(value)
    (low, high), whole = facts["bounds"], setting.type is not float
    if not low <= (value if isinstance(value, Integral if whole else Real) else math.nan) <= high:
        raise InputError(f"{wrong} Give a {'whole ' * whole}number from {low} to {high}.")
    return int(value) if whole else float(value)
