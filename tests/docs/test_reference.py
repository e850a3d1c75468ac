"""The manual, `--help` and the docstrings name all that exists, and nothing else."""

import inspect
import re
import shlex

import pytest
import yaml
from snakemake.cli import get_argument_parser

import thicweed_core
from tests.demo import CHECKOUT
from tests.docs.manual import PAGES, blocks, flags_of, parser_of, prose, quoted, sections
from tests.portal import Portal
from tests.test_layers import LAYERS
from thicweed_core.cli import COMMANDS, main
from thicweed_core.paper import accuracy, timing
from thicweed_core.pipeline.project.config import DEFAULTS, KEYS
from thicweed_core.results.specific import write_specific
from thicweed_core.sequences.cutting import STATUSES

PUBLIC = [getattr(thicweed_core, name) for name in thicweed_core.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))
OWN_COMMANDS = [command for command in COMMANDS if command != "run"]  # its flags are Snakemake's


def documented_keys():
    """Each key of the config's tables, with the default beside it if that is a literal value."""
    for keys, defaults in re.findall(r"(?m)^\| (`.*?) \|(.*?)\|", PAGES["config/README.md"]):
        values = list(map(yaml.safe_load, quoted(defaults))) or [None]
        for number, key in enumerate(quoted(keys)):
            yield key, values[number % len(values)]


def test_every_config_key_is_documented_once_with_its_default():
    documented = list(documented_keys())
    assert sorted(key for key, _ in documented) == sorted(KEYS)
    assert dict(documented) == DEFAULTS


@pytest.mark.parametrize("page", PAGES)
def test_settings_in_examples_are_config_keys(page):
    words = [*quoted(prose(PAGES[page])), *blocks(PAGES[page], "sh")]
    assert set(re.findall(r"(?<![\w#&-])([a-z]\w+)=", " ".join(words))) <= {
        *KEYS,
        *("slurm_account", "slurm_partition", "mem_mb", "version", "changed"),
    }


@pytest.mark.parametrize("command", COMMANDS)
def test_a_commands_section_names_exactly_its_flags(command):
    section = sections(PAGES["docs/running.md"])[f"thicweed {command}"]
    assert set(re.findall(r"`(--[\w-]+)", section)) == flags_of(parser_of(command))


@pytest.mark.parametrize("page", sorted(set(PAGES) - {"docs/benchmarks.md"}))
def test_flags_in_the_text_exist(page):
    parsers = [get_argument_parser(), *map(parser_of, COMMANDS)]
    known = {"--help"}.union(*map(flags_of, parsers))
    assert set(re.findall(r"`(--[\w-]+)", prose(PAGES[page]))) <= known


@pytest.mark.parametrize("page", PAGES)
def test_example_commands_parse(page):
    lines = "".join(blocks(PAGES[page], "sh")).replace("\\\n", " ")
    for line in re.findall(r"(?m)^thicweed (.*)", lines):
        command, *words = shlex.split(line, comments=True)
        (get_argument_parser() if command == "run" else parser_of(command)).parse_args(words)


@pytest.mark.parametrize("command", OWN_COMMANDS)
def test_help_explains_every_argument(command):
    for action in parser_of(command)._actions:
        assert len(re.sub(r"\(default.*", "", action.help or "").split()) >= 3, action.dest


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.__name__)
def test_a_public_function_explains_every_argument(function):
    explained = re.findall(r"(?m)^    (\w+): \S", inspect.getdoc(function))
    assert explained == list(inspect.signature(function).parameters)


def header_of(path):
    with path.open(encoding="utf-8") as table:
        header = re.sub(r"\bmean_\S*", "mean_<track>", table.readline())
    if path.name == "classes.tsv":
        header = re.sub(r"median_[^\t]*", "median_<measure>", re.sub(r"_\d+\b", "_<n>", header))
    return set(header.split())


@pytest.fixture
def search_table(tmp_path):
    with Portal() as portal:
        portal.add_file("ENCFF001AAA", b"peaks")
        portal.add_experiment("ENCSR001AAA", ["ENCFF001AAA"], factor="CTCF", cell="K562")
        words = ["--factor", "CTCF", "--encode-url", portal.encode_url, "--out", str(tmp_path)]
        assert main(["search", *words]) == 0
    return tmp_path / "search.tsv"


def test_every_table_has_a_section_that_names_exactly_its_columns(demo, search_table, tmp_path):
    # These two figures take too long for the demo. Sheets are inputs, and logs are Snakemake's.
    accuracy.save_scores(tmp_path / "scores.tsv", 200, 0.1, files=2)
    accuracy.save_accuracy([tmp_path / "scores.tsv"], tmp_path / "figure2")
    figure2 = (tmp_path / "figure2.tsv").read_text().partition("\n")[0]
    written = {"figure2.tsv": set(figure2.split()), "figure3.tsv": set(timing._COLUMNS)}
    compare = ["compare", "--no-plots", str(demo / "simulated_delta")]
    for words in (compare, ["export"], ["recluster", "--max-clusters=1", "--no-plots"]):
        assert main([*words, str(demo / "simulated_alpha"), f"--out={tmp_path / words[0]}"]) == 0
    write_specific([], tmp_path / "export", both_strands=True)  # the demo has too few factors
    for path in [search_table, *tmp_path.glob("*/*.tsv"), *demo.rglob("*.tsv")]:
        if path.name not in ("datasets.tsv", "tracks.tsv") and path.parent.name != "logs":
            written.setdefault(path.name, set()).update(header_of(path))
    assert written.pop("class_effects.tsv") ^ written["effects.tsv"] == {"class", "cluster"}
    assert {name.split("_")[0] for name in written.pop("motif_matrix.tsv")} == {"id", "motif"}
    pages = "".join(PAGES[f"docs/{name}.md"] for name in ("outputs", "figures", "grammar"))
    for heading, text in sections(pages).items():
        if heading.endswith(".tsv"):
            named = quoted(" ".join(re.findall(r"(?ms)^- (`.*?`):", text)))
            columns = set().union(*(written.pop(name) for name in heading.split(", ")))
            assert sorted(named) == sorted(columns), heading
    assert written == {}


def test_every_other_file_of_a_data_set_and_every_status_is_named(demo):
    named = {word.rstrip("/") for word in quoted(PAGES["docs/outputs.md"])}
    files = (demo / "simulated_alpha").glob("[!.]*")
    assert {path.name for path in files if path.suffix != ".tsv"} - named <= {"finders"}
    assert set(STATUSES) <= named


def test_the_map_of_packages_is_in_the_order_of_the_layers():
    listed = re.findall(r"(?m)^\d+\. `(\w+)`", sections(PAGES["docs/developing.md"])["Packages"])
    assert listed == [name for name in LAYERS if (CHECKOUT / "thicweed_core" / name).is_dir()]
