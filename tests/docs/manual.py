"""The manual's pages, and the commands that they describe."""

import argparse
import re
from importlib import import_module

from tests.demo import CHECKOUT
from thicweed_core.cli import COMMANDS

_PATHS = [CHECKOUT / "README.md", *CHECKOUT.glob("[!.]*/README.md"), *CHECKOUT.glob("docs/*.md")]
PAGES = {path.relative_to(CHECKOUT).as_posix(): path.read_text("utf-8") for path in sorted(_PATHS)}

_BLOCK = re.compile(r"(?ms)^```(\w*)\n(.*?)^```\n")


def blocks(text, language):
    return [code for marked, code in _BLOCK.findall(text) if marked == language]


def prose(text):
    return _BLOCK.sub("", text)


def sections(text):
    """The text under each heading, up to the next heading of any level."""
    parts = re.split(r"(?m)^#+ (.*)\n", prose(text))
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def parser_of(command):
    assert command in COMMANDS
    parser = argparse.ArgumentParser(prog=f"thicweed {command}", allow_abbrev=False)
    import_module(f"thicweed_core.cli.{command}").configure(parser)
    return parser


def flags_of(parser):
    return set(re.findall(r"(?m)(?:^  |, )(--[\w-]+)", parser.format_help())) - {"--help"}
