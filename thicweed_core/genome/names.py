"""Chromosome names, which UCSC writes as ``chr1`` and Ensembl as ``1``."""

from __future__ import annotations

from collections.abc import Container


def match_chromosome(name: str, available: Container[str]) -> str | None:
    """Return what ``available`` calls the chromosome ``name``, or None if it lacks it.

    Only the ``chr`` prefix is added or removed. ``MT`` is not taken for ``chrM``,
    because in hg19 and GRCh37 they are different sequences.
    """
    bare = name[3:] if name[:3].lower() == "chr" else name
    for candidate in (name, f"chr{bare}", bare, f"Chr{bare}"):
        if candidate in available:
            return candidate
    return None
