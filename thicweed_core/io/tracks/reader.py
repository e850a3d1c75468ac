"""Signal tracks, whichever format they come in."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.io.tracks.bedgraph import BedGraph
from thicweed_core.io.tracks.bigwig import BigWig, is_bigwig, read_bigwig

TrackFile = BigWig | BedGraph


@contextmanager
def open_track(path: StrPath) -> Iterator[TrackFile]:
    """Open a bigWig or a bedGraph, told apart by their content."""
    if is_bigwig(path):
        with read_bigwig(path) as bigwig:
            yield bigwig
    else:
        status = Path(path).stat()
        yield _bedgraph(str(path), (status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(2)  # a track's files are opened to be checked, and again to be read
def _bedgraph(path: str, version: object) -> BedGraph:
    return BedGraph(path)
