"""Imports run one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

CORE = Path(__file__).resolve().parents[1] / "thicweed_core"

# A package may import only those before it.
LAYERS = [
    *("version", "base", "io", "motifs", "sequences", "download", "model", "annotation", "finders"),
    *("results", "analysis", "views", "pipeline", "cli", "paper", "__main__", "__init__"),
]
METHODS = [
    *("model.published", "model.refined"),
    *("finders.posmo", "finders.hms", "finders.fcmotif"),
]
MODULES = {
    ".".join(path.relative_to(CORE).with_suffix("").parts): path for path in CORE.rglob("*.py")
}


def imports_of(source):
    """Every module that the source imports, inside functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "relative imports hide their layer"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def core_imports_of(source):
    for name in imports_of(source):
        top, _, rest = name.partition(".")
        if top == "thicweed_core":
            yield rest if rest.split(".")[0] in LAYERS else "__init__"


def wrong_way(module, source):
    def layer(name):
        return LAYERS.index(name.split(".")[0])

    def method(name):
        return next((each for each in METHODS if name.startswith(each + ".")), None)

    return [
        name
        for name in core_imports_of(source)
        if layer(name) > layer(module)
        or (method(module) and method(name) not in (None, method(module)))
    ]


def test_no_module_imports_from_a_later_layer_or_another_method():
    found = {module: wrong_way(module, path.read_text()) for module, path in MODULES.items()}
    assert {module: names for module, names in found.items() if names} == {}


@pytest.mark.parametrize(
    "source",
    [
        "import thicweed_core.views.plots.logo",
        "from thicweed_core import views",
        "from thicweed_core import cluster",
        "from thicweed_core.finders.posmo.kernels import count",
        "def draw():\n    from thicweed_core.views.plots.logo import draw_logo",
    ],
)
def test_an_import_against_the_order_is_noticed(source):
    assert wrong_way("finders.hms.search", source)


def test_modules_import_each_other_in_no_circle():
    def modules_in(path):
        names = list(core_imports_of(path.read_text()))
        return {each for name in names for each in (name, name.rpartition(".")[0])} & set(MODULES)

    graph = {module: modules_in(path) for module, path in MODULES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


@pytest.mark.parametrize(
    ("library", "first_layer"), [("snakemake", "__init__"), ("matplotlib", "views")]
)
def test_early_layers_do_without(library, first_layer):
    early = LAYERS[: LAYERS.index(first_layer)]
    users = [
        module
        for module, path in MODULES.items()
        if module.split(".")[0] in early
        and any(name.split(".")[0] == library for name in imports_of(path.read_text()))
    ]
    assert users == []
