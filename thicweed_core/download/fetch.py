"""From a source to a checked file in the cache. What the cache holds needs no network."""

import hashlib
import json
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from thicweed_core.base.errors import InputError
from thicweed_core.download import encode
from thicweed_core.download.addresses import accession_in, is_remote, without_password
from thicweed_core.download.choice import Json
from thicweed_core.download.client import Client, Refused, Unreachable
from thicweed_core.download.content import check_content, check_unpacks, quietly
from thicweed_core.download.encode import Request
from thicweed_core.download.record import UNAVAILABLE, Record, read_record, write_record
from thicweed_core.download.transfer import Transfer
from thicweed_core.io.files import checksum, write_text

log = logging.getLogger(__name__)

_DATA, _RECORD = "data", "record.json"
_RECHECKED_BYTES = 200_000_000  # a larger file in the cache is checked by its size alone

# The requests for a data set's peaks, and the cell types, if any, that its record must have one of.
Taker = tuple[Sequence[Json], Sequence[str]]


def fetch(client: Client, request: Request) -> tuple[Path, Record]:
    """The file in the cache, and its record. Projects that share the cache wait for each other."""
    entry, wanted, answer = _plan(client, request)
    with FileLock(entry / "lock"):
        if not ((stored := _stored(entry)) and _is_sound(entry / _DATA, stored)):
            stored = _download(client, entry, wanted, request)
        if answer:
            write_text(_note(client, request.source, "json"), json.dumps(answer))
    if wanted.note:
        log.warning("%s", wanted.note)
    facts = {name: getattr(stored, name) for name in ("url", "md5", "bytes", "retrieved")}
    return entry / _DATA, replace(wanted, source=request.source, **facts).shown()


def look_up_labels(client: Client, source: str) -> Record:
    """The factor and cell type of an accession or of its address."""
    found = encode.labels(_stored_answer(client, source) or _ask_portal(client, source) or {})
    return Record(source=without_password(source), factor=found["factor"], cell=found["cell"])


def look_up_offer(client: Client, request: Request) -> Record:
    """Whether a file that a run can do without is on offer. If not, its status says so."""
    source, refusal = without_password(request.source), _note(client, request.source, "refused")
    try:
        # Without a network the last refusal stands, so one try is enough.
        client = replace(client, retries=0) if refusal.is_file() else client
        entry, wanted, _ = _plan(client, request)
        if not _stored(entry):
            client.ask(wanted.url, lambda response: None, {"Range": "bytes=0-0"})
        refusal.unlink(missing_ok=True)
        return Record(source=source)
    except Refused as error:
        write_text(refusal, str(error).partition(". ")[0])
    except Unreachable:
        if not refusal.is_file():
            raise
    reason = refusal.read_text(encoding="utf-8")
    log.warning("%s. The panels go without this reference track.", reason)
    return Record(source=source, status=UNAVAILABLE, note=reason)


def require_taker(client: Client, takers: Sequence[Taker], lengths: Mapping[str, int]) -> None:
    """A track can take many gigabytes, so it is fetched only for a data set that is accepted.

    Peak files are small, and go to the cache, where their own jobs find them.
    """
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


def _stored(entry: Path) -> Record | None:
    """That of the file in a folder of the cache. It is written last, so the file is then whole."""
    is_filled = (entry / _RECORD).is_file() and (entry / _DATA).is_file()
    return read_record(entry / _RECORD) if is_filled else None


def _is_sound(data: Path, stored: Record) -> bool:
    size = data.stat().st_size
    return size == stored.bytes and (size > _RECHECKED_BYTES or checksum(data, "md5") == stored.md5)


def _plan(client: Client, request: Request) -> tuple[Path, Record, Json | None]:
    """The entry, the file that belongs in it, and the portal's answer if it had to be asked."""
    if stored := _stored_answer(client, request.source):
        with suppress(Refused):
            entry, wanted = _resolve(client, request, stored)
            if _stored(entry):
                return entry, wanted, None
    if answer := _ask_portal(client, request.source):
        return *_resolve(client, request, answer), answer
    return _entry(client, request.source), Record(source=request.source, url=request.source), None


def _ask_portal(client: Client, source: str) -> Json | None:
    """None for a plain URL, and for an address that is in the cache while the portal is away."""
    if not (accession := accession_in(source, client.encode_url)):
        return None
    if not _stored(_entry(client, source)):
        return encode.get_record(client, accession)
    with suppress(Unreachable):
        return encode.get_record(replace(client, retries=0), accession)
    return None


def _resolve(client: Client, request: Request, answer: Json) -> tuple[Path, Record]:
    """A file that the cache holds under its address alone is kept if it has the right MD5."""
    wanted = encode.resolve(accession_in(request.source), answer, request, client.encode_url)
    plain = _entry(client, request.source)
    if (stored := _stored(plain)) and stored.md5 == wanted.md5:
        return plain, wanted
    return _entry(client, wanted.url, wanted.md5), wanted


def _download(client: Client, entry: Path, wanted: Record, request: Request) -> Record:
    (entry / _RECORD).unlink(missing_ok=True)
    url, partial = without_password(wanted.url), entry / "partial"
    transfer = Transfer(
        client=client,
        url=wanted.url,
        label=wanted.accession or url.rpartition("/")[2],
        partial=partial,
        size=wanted.bytes,
        md5=wanted.md5 or _listed_md5(client, wanted.url),
    )
    transfer.run()
    try:
        md5 = _verified_md5(transfer)
    except InputError:  # a second go, from the start, mends bytes that were spoilt on the way
        transfer.run()
        md5 = _verified_md5(transfer)
    with _discarded_on_fault(transfer, wanted.accession or url):
        check_content(partial, request.kind, request.coordinates, request.columns)
    size, today = partial.stat().st_size, datetime.now(UTC).date().isoformat()
    partial.replace(entry / _DATA)
    transfer.discard()
    stored = Record(source=url, url=url, md5=md5, bytes=size, retrieved=today)
    write_record(entry / _RECORD, stored)
    return stored


def _verified_md5(transfer: Transfer) -> str:
    md5 = checksum(transfer.partial, "md5")
    with _discarded_on_fault(transfer, without_password(transfer.url)):
        if not transfer.md5:
            check_unpacks(transfer.partial)
        elif md5 != transfer.md5:
            fault = f"came twice with the wrong MD5 ({md5}, not {transfer.md5}), and was not kept."
            raise InputError(f"{fault} Try again later, or give a copy's path.", transfer.partial)
    return md5


def _listed_md5(client: Client, url: str) -> str:
    """UCSC lists checksums beside some of its files."""
    folder, _, name = url.rpartition("/")
    if url.startswith(f"{client.ucsc_url}/"):
        with suppress(Refused):
            listing = client.ask(f"{folder}/md5sum.txt", lambda response: response.text)
            line = rf"(?m)^([0-9a-fA-F]{{32}})\s+(?:\*|\./)?{re.escape(name)}\s*$"
            return found[1].lower() if (found := re.search(line, listing)) else ""
    return ""


@contextmanager
def _discarded_on_fault(transfer: Transfer, name: str) -> Iterator[None]:
    """The error gives `name` for the partial file."""
    try:
        with quietly():
            yield
    except InputError as error:
        transfer.discard()
        raise InputError(str(error).replace(str(transfer.partial), name)) from None


def _entry(client: Client, url: str, md5: str = "") -> Path:
    return client.folder / "files" / _key(url, md5)


def _note(client: Client, source: str, suffix: str) -> Path:
    """Where a server's answer about a source is kept."""
    accession = accession_in(source, client.encode_url)
    key = _key(client.encode_url, accession) if accession else _key("", source)
    return client.folder / "answers" / f"{key}.{suffix}"


def _stored_answer(client: Client, source: str) -> Json | None:
    path = _note(client, source, "json")
    return json.loads(path.read_text(encoding="utf-8")) if path.is_file() else None


def _key(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:20]
