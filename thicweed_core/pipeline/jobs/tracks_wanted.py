"""A track can take many gigabytes, so it is fetched only for a data set that is accepted."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from thicweed_core.base.errors import InputError
from thicweed_core.download.client import Client
from thicweed_core.download.content import check_content
from thicweed_core.download.fetch import Request, fetch
from thicweed_core.pipeline.project.sources import is_remote


class Taker(NamedTuple):
    """A data set that may show a track. With `cells`, it does if its record has one of them."""

    requests: Sequence[Mapping[str, Any]]  # for its peaks
    cells: Sequence[str] = ()


def require_taker(client: Client, takers: Iterable[Taker], lengths: Mapping[str, int]) -> None:
    """Peak files are small, and go to the cache, where their own jobs find them."""
    logging.disable(logging.WARNING)  # those jobs give the warnings
    try:
        if not any(_takes(client, taker, lengths) for taker in takers):
            raise InputError("the track is not downloaded, as all its data sets are refused.")
    finally:
        logging.disable(logging.NOTSET)


def _takes(client: Client, taker: Taker, lengths: Mapping[str, int]) -> bool:
    try:
        cells = [_cell_of(client, Request(**each, lengths=lengths)) for each in taker.requests]
    except InputError:
        return False
    return not taker.cells or cells[0].casefold() in map(str.casefold, taker.cells)


def _cell_of(client: Client, request: Request) -> str:
    if is_remote(request.source):
        return fetch(client, request)[1].cell
    check_content(request.source, request.kind, request.coordinates, request.columns)
    return ""
