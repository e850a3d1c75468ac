"""Fingerprints of the core code that a script runs, since Snakemake watches only the script."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]

_DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef)


@cache
def fingerprint(script: Path, *, package: Path = PACKAGE) -> str:
    """A hash of `imported_modules`. Comments, docstrings and layout do not count."""
    modules = imported_modules(script, package=package)
    digests = [f"{name} {_parse(path)[0]}" for name, path in sorted(modules.items())]
    return hashlib.sha256("\n".join(digests).encode()).hexdigest()[:16]


def imported_modules(script: Path, *, package: Path = PACKAGE) -> dict[str, Path]:
    """The package's modules that a script imports, directly or not, inside functions too."""
    found: dict[str, Path] = {}
    waiting = [script]
    while waiting:
        for candidates in _parse(waiting.pop())[1]:
            name, path = _module(candidates, package)
            if path and name not in found:
                found[name] = path
                waiting.append(path)
    return found


@cache
def _module(names: tuple[str, ...], package: Path) -> tuple[str, Path | None]:
    """The first of the names that is a module of the package, and its file."""
    for name in names:
        top, *parts = name.split(".")
        stem = package.joinpath(*parts)
        for path in (stem / "__init__.py", stem.with_suffix(".py")):
            if top == package.name and path.is_file():
                return name, path
    return "", None


@cache
def _parse(path: Path) -> tuple[str, list[tuple[str, ...]]]:
    """A file's digest, and for each import the modules that it may mean, the likeliest first."""
    tree = ast.parse(path.read_bytes(), path)
    imports: list[tuple[str, ...]] = []
    for node in _statements(tree):
        if isinstance(node, _DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
        elif isinstance(node, ast.Import):
            imports += [(alias.name,) for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            imports += [(f"{node.module}.{alias.name}", node.module) for alias in node.names]
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), imports


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Like `ast.walk`, but much quicker, as it keeps out of expressions."""
    yield node
    for block in ("body", "orelse", "handlers", "finalbody", "cases"):
        for child in getattr(node, block, ()):
            yield from _statements(child)
