"""Signal tracks, whichever format they come in."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.io.text import is_text
from thicweed_core.io.tracks.bedgraph import BedGraph
from thicweed_core.io.tracks.bigwig import BigWig, open_bigwig


@contextmanager
def open_track(path: StrPath) -> Iterator[BigWig | BedGraph]:
    """Open a bigWig or a bedGraph, told apart by their content."""
    if is_text(path):
        status = Path(path).stat()
        yield _bedgraph(str(path), (status.st_ino, status.st_size, status.st_ctime_ns))
    else:
        with open_bigwig(path) as bigwig:
            yield bigwig


@lru_cache(2)  # a track's files are opened to be checked, and again to be read
def _bedgraph(path: str, version: object) -> BedGraph:
    return BedGraph(path)
