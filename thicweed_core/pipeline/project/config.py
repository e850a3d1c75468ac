"""Check the workflow's config, and fill in its defaults.

A key is declared in a schema file, or is a field of one of `SETTINGS_CLASSES`, which then holds
its default and bounds.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.settings import settings_from
from thicweed_core.io.table import closest
from thicweed_core.model.settings import Settings
from thicweed_core.pipeline.project.problems import Problems
from thicweed_core.sequences.settings import FlankSettings

SCHEMAS = "workflow/schemas/config"
SETTINGS_CLASSES = (FlankSettings, Settings)

_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_TEXT_TYPES = {"string", "array"}
_FIELD_TYPES: dict[object, str] = {bool: "boolean", str | None: "string"}


def complete_config(
    given: Mapping[str, Any], schemas: Mapping[str, Mapping[str, Any]], problems: Problems
) -> dict[str, Any]:
    """Return every key with its value. The default stands for an empty or a wrong value."""
    defaults = {key: schema.get("default") for key, schema in schemas.items()}
    config = dict(defaults)
    for key, value in given.items():
        with problems.noted():
            if key not in schemas:
                meant = closest(str(key), schemas)
                remedy = (
                    f"Did you mean {meant!r}?" if meant else f"The keys are {', '.join(schemas)}."
                )
                raise InputError(f"the config has the unknown key {key!r}. {remedy}")
            if value not in (None, "", "null"):
                config[key] = _checked(key, value, schemas[key])
    for settings_class in SETTINGS_CLASSES:
        config |= _sound_settings(config, defaults, settings_class, problems)
    return config


def read_schemas(folder: StrPath) -> dict[str, dict[str, Any]]:
    """The JSON schema of each key. A schema file may override a field's default."""
    schemas: dict[str, dict[str, Any]] = {}
    for settings_class in SETTINGS_CLASSES:
        for setting in fields(settings_class):
            kind = _FIELD_TYPES.get(setting.type)
            schemas[setting.name] = {"default": setting.default} | ({"type": kind} if kind else {})
    for path in sorted(Path(folder).glob("*.yaml")):
        for key, schema in yaml.safe_load(path.read_text(encoding="utf-8"))["properties"].items():
            schemas[key] = schemas.get(key, {}) | schema
    return schemas


def text_keys(schemas: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """The keys that take names or paths."""
    return [key for key, schema in schemas.items() if _types(schema) & _TEXT_TYPES]


def _sound_settings(
    config: dict[str, Any], defaults: dict[str, Any], settings_class: type, problems: Problems
) -> dict[str, Any]:
    """A class names only its first fault, so faulty settings are tried one more at a time."""
    with suppress(InputError):
        return asdict(settings_from(config, settings_class))
    sound = {field.name: defaults[field.name] for field in fields(settings_class)}
    for name in list(sound):
        with problems.noted():
            settings_class(**sound | {name: config[name]})
            sound[name] = config[name]
    return sound


def _checked(key: str, value: Any, schema: Mapping[str, Any]) -> Any:
    # `--config` guesses types: `outdir=2024` arrives as a number, and `shifts=no` as text.
    types = _types(schema)
    if "boolean" in types and isinstance(value, str | bool):
        value = _SWITCHES.get(str(value).lower(), value)
    elif types & _TEXT_TYPES and isinstance(value, int):
        value = str(value)
    if "array" in types and isinstance(value, str):
        value = [part.strip() for part in value.split(",")]
    for error in Draft202012Validator(schema).iter_errors(value):
        remedy = schema.get("description", "See config/README.md.")
        if types & _TEXT_TYPES and isinstance(value, float):
            remedy += " Put a name that looks like a number in quotes."
        raise InputError(f"the config key {key!r} is wrong: {error.message}. {remedy}")
    return value


def _types(schema: Mapping[str, Any]) -> set[str]:
    types = schema.get("type", [])
    return {types} if isinstance(types, str) else set(types)
