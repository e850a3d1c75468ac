"""Links and pointers lead somewhere."""

import re

import pytest

from tests.demo import CHECKOUT
from tests.docs.manual import PAGES, prose, sections

SOURCES = ("thicweed_core", "workflow", "config", "profiles", "benchmarks")


def anchors(text):
    headings = (re.sub(r"\]\(.*?\)", "", heading).lower() for heading in sections(text))
    return {re.sub(r"[^\w\- ]", "", heading).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each link into the checkout."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(PAGES[page])):
        path, _, anchor = target.partition("#")
        yield ((CHECKOUT / page).parent / path if path else CHECKOUT / page).resolve(), anchor


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files_and_headings(page):
    for path, anchor in links(page):
        assert path.exists()
        assert not anchor or anchor in anchors(path.read_text("utf-8")), path


def test_the_readme_leads_to_every_page_and_every_picture_is_shown():
    assert set(CHECKOUT.glob("docs/*.md")) <= {path for path, _ in links("README.md")}
    linked = {path for page in PAGES for path, _ in links(page)}
    assert set(CHECKOUT.glob("docs/**/*.png")) <= linked


def test_the_code_points_only_to_pages_that_exist():
    files = [path for folder in SOURCES for path in (CHECKOUT / folder).rglob("*")]
    texts = [p.read_text("utf-8") for p in files if p.suffix in (".py", ".smk", ".yaml", ".html")]
    texts.append((CHECKOUT / "workflow/Snakefile").read_text("utf-8"))
    named = set(re.findall(r"\b(?:docs|config)/[\w-]+\.md", "\n".join(texts)))
    assert named
    assert named <= set(PAGES)
