"""Fingerprints of the core code that a script runs, since Snakemake watches only the script."""

import ast
import hashlib
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def fingerprint(script: Path, *, without: Collection[str] = (), package: Path = PACKAGE) -> str:
    """A hash of `imported_modules`. Comments and layout do not count."""
    modules = imported_modules(script, without=without, package=package)
    digests = [f"{name} {_parse(path)[0]}" for name, path in sorted(modules.items())]
    return hashlib.sha256("\n".join(digests).encode()).hexdigest()[:16]


def imported_modules(
    script: Path, *, without: Collection[str] = (), package: Path = PACKAGE
) -> dict[str, Path]:
    """The package's modules that a script imports, directly or not, inside functions too.

    `without` names modules or subpackages that are imported only on paths the script never takes.
    """
    found: dict[str, Path] = {}
    waiting = [script]
    while waiting:
        for candidates in _parse(waiting.pop())[1]:
            name, path = next(_files(candidates, package), ("", None))
            unused = any(f"{name}.".startswith(f"{prefix}.") for prefix in without)
            if path and name not in found and not unused:
                found[name] = path
                waiting.append(path)
    return found


def _files(names: tuple[str, ...], package: Path) -> Iterator[tuple[str, Path]]:
    for name in names:
        top, *parts = name.split(".")
        if top == package.name:
            stem = package.joinpath(*parts)
            paths = (stem / "__init__.py", stem.with_suffix(".py"))
            yield from ((name, path) for path in paths if path.is_file())


@cache
def _parse(path: Path) -> tuple[str, list[tuple[str, ...]]]:
    """A file's digest, and for each import the modules that it may mean, the likeliest first."""
    tree = ast.parse(path.read_bytes(), path)
    imports: list[tuple[str, ...]] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [(alias.name,) for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            imports += [(f"{node.module}.{alias.name}", node.module) for alias in node.names]
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), imports
