"""Settings whose default, bounds and meaning stand once, on a field of a dataclass."""

import math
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


def text(meaning: str) -> Any:
    """Text, or None. A whole number is taken for its digits."""
    return field(default=None, metadata={"help": meaning})


@dataclass(frozen=True, kw_only=True)
class CheckedSettings:
    """Refuses a value that its field does not allow, and gives the others a plain type."""

    def __post_init__(self) -> None:
        for setting in fields(self):
            object.__setattr__(self, setting.name, _checked(setting, getattr(self, setting.name)))


def settings_from(values: Mapping[str, Any], settings: type[_Settings]) -> _Settings:
    """Settings from the values that are named like their fields."""
    return settings(**{each.name: values[each.name] for each in fields(settings)})


def _checked(setting: Field, value: Any) -> Any:
    if choices := setting.metadata.get("choices"):
        if value not in choices:
            remedy = "Give true or false" if setting.type is bool else f"Use {', '.join(choices)}"
            raise InputError(f"{setting.name} is {value!r}. {remedy}.")
        return choices[choices.index(value)]
    if value is None and setting.default is None:
        return None
    if "bounds" not in setting.metadata:
        if type(value) not in (str, int):
            raise InputError(f"{setting.name} is {value!r}. Give text, in quotation marks.")
        return str(value)
    (low, high), whole = setting.metadata["bounds"], setting.type is not float
    if not low <= (value if isinstance(value, Integral if whole else Real) else math.nan) <= high:
        noun = "a whole number" if whole else "a number"
        raise InputError(f"{setting.name} is {value!r}. Give {noun} from {low} to {high}.")
    return int(value) if whole else float(value)
