"""Bring the bytes of one URL into a partial file, going on from where any earlier try stopped."""

import re
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import requests

from thicweed_core.base.errors import InputError
from thicweed_core.base.progress import Ticker
from thicweed_core.download.addresses import without_password
from thicweed_core.download.client import BY_HAND, Client, Interrupted

_CHUNK = 1 << 20
_SPARE_BYTES = 10**6
_WEB_PAGE = re.compile(rb"(?i)\W{0,3}\s*<(?:!doctype|!--|html|head|body|script|meta|title|\?xml)")


@dataclass(kw_only=True)
class Transfer:
    """`size` and `md5` are what a record promises, if there is one."""

    client: Client
    url: str
    label: str
    partial: Path
    size: int | None = None
    md5: str = ""
    _furthest: int = 0
    _tick: Ticker = field(default_factory=Ticker)

    def run(self) -> None:
        self._furthest = self._held()
        self._check_room(self.size)
        while not self.client.persist(self._attempt, self.url):
            pass

    def discard(self) -> None:
        self.partial.unlink(missing_ok=True)
        self._edition_file.unlink(missing_ok=True)

    @property
    def _edition_file(self) -> Path:
        """It tells the file that the partial one is a part of from a later one at its URL."""
        return self.partial.with_name("partial.edition")

    def _held(self) -> int:
        return self.partial.stat().st_size if self.partial.is_file() else 0

    def _attempt(self) -> bool:
        """Whether the file is whole. A try that gets further than any before is no failure."""
        try:
            # A part that no longer fits is discarded, so the second request is for the whole.
            if not (self._request_rest() or self._request_rest()):
                raise Interrupted("the server sent only a part of the file")
        except Interrupted:
            if self._held() <= self._furthest:
                raise
            self._furthest = self._held()
            return False
        return True

    def _request_rest(self) -> bool:
        held = self._held()
        with self.client.get(self.url, {"Range": f"bytes={held}-"} if held else {}) as response:
            start, total = _extent(response)
            version = response.headers.get("ETag") or response.headers.get("Last-Modified", "")
            edition = f"{total} {self.md5 or version}"
            if response.status_code == 416 and self.md5 and held == self.size:
                return True  # all was here, but for the rename
            noted = self._edition_file.is_file() and self._edition_file.read_text("utf-8")
            if response.status_code != 200 and (start, edition) != (held, noted):
                self.discard()
                return False
            if not start:
                self.discard()
                self._edition_file.write_text(edition, encoding="utf-8")
            self._check_room(total)
            self._receive(response, total or self.size)
        return True

    def _receive(self, response: requests.Response, total: int | None) -> None:
        held = self._held()
        self._report(held, total)
        with self.partial.open("ab") as out:
            while chunk := response.raw.read1(_CHUNK, decode_content=False):
                if not held and _WEB_PAGE.match(chunk):
                    message = f"the server sent a web page in place of the file. {BY_HAND}"
                    raise InputError(message, without_password(self.url))
                held += out.write(chunk)
                out.flush()
                self._report(held, total)
        if held < (total or 0):
            raise Interrupted("the transfer was cut short")

    def _check_room(self, total: int | None) -> None:
        free = shutil.disk_usage(self.partial.parent).free
        if total and total - self._held() + _SPARE_BYTES > free:
            raise InputError(
                f"{self.label} takes {size_text(total)}, but the disk of {self.client.folder} has "
                f"{size_text(free)} free. Make room, or set cache to a folder on another disk."
            )

    def _report(self, held: int, total: int | None) -> None:
        share = f"{held / total:.0%} of {size_text(total)}" if total else size_text(held)
        self._tick(f"Downloading {self.label}: {share}")


def _extent(response: requests.Response) -> tuple[int | None, int | None]:
    """Where the body starts in the file, and the size of the file."""
    if response.status_code == 200:
        length = response.headers.get("Content-Length", "")
        return 0, int(length) if length.isdecimal() else None
    found = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
    return (int(found[1]), int(found[2])) if found else (None, None)


def size_text(count: int) -> str:
    unit, name = (1e9, "GB") if count >= 1e9 else (1e6, "MB") if count >= 1e6 else (1e3, "kB")
    return f"{count / unit:.1f} {name}"
