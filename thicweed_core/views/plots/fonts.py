"""Type for any text, whichever script it is in."""

import logging
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from anyascii import anyascii
from matplotlib.font_manager import FontProperties, findfont, findSystemFonts, fontManager, get_font
from matplotlib.ft2font import FT2Font

log = logging.getLogger(__name__)

FAMILY = "DejaVu Sans"


@cache
def printable(text: str) -> tuple[str, tuple[str, ...]]:
    """The text, and the families that hold its characters. Those in no font are transliterated."""
    families = [FAMILY]
    missing = {letter for letter in text if not letter.isascii()}
    if missing:
        missing -= _characters(findfont(FontProperties(family=families)))
    for path, family in _installed() if missing else ():
        if found := missing & _characters(path):
            fontManager.addfont(path)
            families.append(family)
            if not (missing := missing - found):
                break
    if not missing:
        return text, tuple(families)
    spelt = "".join(anyascii(letter) or "?" if letter in missing else letter for letter in text)
    log.warning(
        f"No installed font can draw {text!r}, so pictures say {spelt!r}. "
        "Install one for its script, such as Noto Sans CJK."
    )
    return spelt, tuple(families)


def _installed() -> Iterator[tuple[str, str]]:
    """matplotlib's own list misses fonts that came after its first use. Sans regular goes first."""
    for path in sorted(findSystemFonts(), key=lambda p: ("Sans" not in p, "Regular" not in p, p)):
        try:
            font = FT2Font(path)
        except (OSError, RuntimeError):
            continue
        if font.scalable and "lastresort" not in Path(path).name.lower():  # that draws boxes
            yield path, font.family_name


@cache
def _characters(path: str) -> set[str]:
    return set(map(chr, get_font(path).get_charmap()))
