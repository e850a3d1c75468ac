"""Chromosome names, which UCSC writes as ``chr1`` and Ensembl as ``1``."""

from __future__ import annotations

from collections.abc import Container


def match_chromosome(name: str, available: Container[str]) -> str | None:
    """Return what ``available`` calls the chromosome ``name``, or None if it lacks it.

    The ``chr`` prefix is added or removed, and ``x`` or a spreadsheet's ``1.0`` mended. ``MT`` is
    not taken for ``chrM``, because in hg19 and GRCh37 they are different sequences.
    """
    bare = name[3:] if name[:3].lower() == "chr" else name
    for stem in (bare, bare.upper().removesuffix(".0")):
        for candidate in (name, f"chr{stem}", stem, f"Chr{stem}"):
            if candidate in available:
                return candidate
    return None
