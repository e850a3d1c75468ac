"""From a source to a checked file in the cache. What the cache holds needs no network."""

import hashlib
import json
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from filelock import FileLock

from thicweed_core.base.errors import InputError
from thicweed_core.download import encode
from thicweed_core.download.addresses import accession_in, without_password
from thicweed_core.download.choice import Json
from thicweed_core.download.client import Client, Refused, Unreachable
from thicweed_core.download.content import check_content, check_unpacks
from thicweed_core.download.encode import Request
from thicweed_core.download.record import UNAVAILABLE, Record, read_record, write_record
from thicweed_core.download.transfer import Transfer
from thicweed_core.io.files import checksum, write_text

log = logging.getLogger(__name__)

_RECHECKED_BYTES = 200_000_000  # a larger file in the cache is checked by its size alone


def fetch(client: Client, request: Request) -> tuple[Path, Record]:
    """The file in the cache, and its record. Projects that share the cache wait for each other."""
    entry, wanted, answer = _plan(client, request)
    entry.folder.mkdir(parents=True, exist_ok=True)
    with FileLock(entry.folder / "lock"):
        if not entry.is_sound():
            _download(client, entry, wanted, request)
        if answer:
            write_text(_note(client, request.source, "json"), json.dumps(answer))
        stored = read_record(entry.record)
    if wanted.note:
        log.warning("%s", wanted.note)
    facts = {"url": stored.url, "md5": stored.md5, "retrieved": stored.retrieved}
    return entry.data, replace(wanted, source=request.source, bytes=stored.bytes, **facts).shown()


def look_up_labels(client: Client, source: str) -> Record:
    """The factor and cell type of an accession or of its address."""
    found = encode.labels(_stored_answer(client, source) or _ask_portal(client, source) or {})
    return Record(source=without_password(source), factor=found["factor"], cell=found["cell"])


def look_up_offer(client: Client, request: Request) -> Record:
    """Whether a file that a run can do without is on offer. If not, its status says so."""
    source, refusal = without_password(request.source), _note(client, request.source, "refused")
    try:
        # Without a network the last refusal stands, so one try is enough.
        _ask_for(replace(client, retries=0) if refusal.is_file() else client, request)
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


@dataclass(frozen=True)
class _Entry:
    """The record is written last, so an entry that has one is whole."""

    folder: Path

    @property
    def data(self) -> Path:
        return self.folder / "data"

    @property
    def record(self) -> Path:
        return self.folder / "record.json"

    def is_filled(self) -> bool:
        return self.record.is_file() and self.data.is_file()

    def is_sound(self) -> bool:
        if not self.is_filled():
            return False
        stored, size = read_record(self.record), self.data.stat().st_size
        trusted = size > _RECHECKED_BYTES
        return size == stored.bytes and (trusted or checksum(self.data, "md5") == stored.md5)


def _plan(client: Client, request: Request) -> tuple[_Entry, Record, Json | None]:
    """The entry, the file that belongs in it, and the portal's answer if it had to be asked."""
    if stored := _stored_answer(client, request.source):
        with suppress(Refused):
            entry, wanted = _resolve(client, request, stored)
            if entry.is_filled():
                return entry, wanted, None
    if answer := _ask_portal(client, request.source):
        return *_resolve(client, request, answer), answer
    return _entry(client, request.source), Record(source=request.source, url=request.source), None


def _ask_portal(client: Client, source: str) -> Json | None:
    """None for a plain URL, and for an address that is in the cache while the portal is away."""
    if not (accession := accession_in(source, client.encode_url)):
        return None
    if not _entry(client, source).is_filled():
        return encode.get_record(client, accession)
    with suppress(Unreachable):
        return encode.get_record(replace(client, retries=0), accession)
    return None


def _resolve(client: Client, request: Request, answer: Json) -> tuple[_Entry, Record]:
    """A file that the cache holds under its address alone is kept if it has the right MD5."""
    wanted = encode.resolve(accession_in(request.source), answer, request, client.encode_url)
    plain = _entry(client, request.source)
    if plain.is_filled() and read_record(plain.record).md5 == wanted.md5:
        return plain, wanted
    return _entry(client, wanted.url, wanted.md5), wanted


def _ask_for(client: Client, request: Request) -> None:
    entry, wanted, _ = _plan(client, request)

    def attempt() -> None:
        with client.get(wanted.url, {"Range": "bytes=0-0"}):
            pass

    if not entry.is_filled():
        client.persist(attempt, wanted.url)


def _download(client: Client, entry: _Entry, wanted: Record, request: Request) -> None:
    entry.record.unlink(missing_ok=True)
    url = without_password(wanted.url)
    transfer = Transfer(
        client=client,
        url=wanted.url,
        label=wanted.accession or url.rpartition("/")[2],
        partial=entry.folder / "partial",
        size=wanted.bytes,
        md5=wanted.md5 or _listed_md5(client, wanted.url),
    )
    # A second go, from the start, mends bytes that were spoilt on the way.
    for last in (False, True):
        transfer.run()
        try:
            md5 = _verified_md5(transfer, url)
            break
        except InputError:
            transfer.discard()
            if last:
                raise
    try:
        with _quietly_as(transfer.partial, wanted.accession or url):
            check_content(transfer.partial, request.kind, request.coordinates, request.columns)
    except InputError:
        transfer.discard()
        raise
    size, today = transfer.partial.stat().st_size, datetime.now(UTC).date().isoformat()
    transfer.partial.replace(entry.data)
    transfer.discard()
    write_record(entry.record, Record(source=url, url=url, md5=md5, bytes=size, retrieved=today))


def _verified_md5(transfer: Transfer, url: str) -> str:
    md5 = checksum(transfer.partial, "md5")
    if not transfer.md5:
        with _quietly_as(transfer.partial, url):
            check_unpacks(transfer.partial)
    elif md5 != transfer.md5:
        message = (
            f"came twice with the wrong MD5 ({md5}, not {transfer.md5}), and was not kept. "
            "Try again later, or give the path of a copy."
        )
        raise InputError(message, url)
    return md5


def _listed_md5(client: Client, url: str) -> str:
    """UCSC lists checksums beside some of its files."""
    if not url.startswith(f"{client.ucsc_url}/"):
        return ""
    folder, _, name = url.rpartition("/")

    def attempt() -> str:
        with client.get(f"{folder}/md5sum.txt") as response:
            return response.text

    try:
        listing = client.persist(attempt, url)
    except Refused:
        return ""
    found = re.search(rf"(?m)^([0-9a-fA-F]{{32}})\s+(?:\*|\./)?{re.escape(name)}\s*$", listing)
    return found[1].lower() if found else ""


@contextmanager
def _quietly_as(path: Path, name: str) -> Iterator[None]:
    """Put `name` for `path` in errors. Warnings are left to the job that uses the file."""
    logging.disable(logging.WARNING)
    try:
        yield
    except InputError as error:
        raise InputError(str(error).replace(str(path), name)) from None
    finally:
        logging.disable(logging.NOTSET)


def _entry(client: Client, url: str, md5: str = "") -> _Entry:
    return _Entry(client.folder / "files" / _key(url, md5))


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
