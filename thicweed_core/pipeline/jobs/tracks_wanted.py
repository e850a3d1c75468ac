"""A track can take many gigabytes, so it is fetched only for a data set that is accepted."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from thicweed_core.base.errors import InputError
from thicweed_core.download.client import Client
from thicweed_core.download.content import check_content, quietly
from thicweed_core.download.fetch import Request, fetch
from thicweed_core.pipeline.project.sources import is_remote

# The requests for a data set's peaks, and the cell types, if any, that its record must have one of.
Taker = tuple[Sequence[Mapping[str, Any]], Sequence[str]]


def require_taker(client: Client, takers: Sequence[Taker], lengths: Mapping[str, int]) -> None:
    """Peak files are small, and go to the cache, where their own jobs find them."""
    for requests, cells in takers:
        with suppress(InputError), quietly():
            first, *_ = (_cell_of(client, Request(**each, lengths=lengths)) for each in requests)
            if not cells or first.casefold() in map(str.casefold, cells):
                return
    if takers:
        raise InputError("the track is not downloaded, as all its data sets are refused.")


def _cell_of(client: Client, request: Request) -> str:
    if is_remote(request.source):
        return fetch(client, request)[1].cell
    check_content(request.source, request.kind, request.coordinates, request.columns)
    return ""
