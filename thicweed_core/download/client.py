"""HTTP with time-outs, retries and ENCODE's rate limit, and a clear error for each refusal."""

import logging
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import requests
import urllib3
from filelock import FileLock
from tenacity import Retrying, retry_if_exception_type, stop_after_attempt

from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import without_password
from thicweed_core.version import __version__

log = logging.getLogger(__name__)

BY_HAND = "Download the file in a browser, and give its path."

_RUN_AGAIN = "Check the network and run again, or give the path of a copy."
_ENCODE_GAP = 0.125  # seconds between requests; the portal allows ten a second
_LONGEST_WAIT = 120
_WORTH_RETRYING = (408, 425, 429)
_NETWORK_ERRORS: dict[type[Exception], str] = {
    requests.TooManyRedirects: "the server redirects in a circle",
    requests.exceptions.SSLError: "TLS failed (REQUESTS_CA_BUNDLE names the trusted certificates)",
    requests.Timeout: "the server did not answer in time",
    urllib3.exceptions.TimeoutError: "the server did not answer in time",
    requests.RequestException: "the server cannot be reached, or the connection broke",
    urllib3.exceptions.HTTPError: "the connection broke",
}
_Result = TypeVar("_Result")


class Refused(InputError):
    """The server does not offer this file, and asking again will not help."""


class Unreachable(InputError):
    """Every try failed."""


class Interrupted(Exception):
    """One try failed. `wait` is the seconds that the server asks for."""

    def __init__(self, reason: str, *, wait: float = 0) -> None:
        super().__init__(reason)
        self.wait = wait


@dataclass(frozen=True, kw_only=True)
class Client:
    """`folder` is the cache of downloads, through which parallel jobs take turns."""

    folder: Path
    encode_url: str
    ucsc_url: str
    retries: int
    timeout: float
    first_wait: float = 0.5

    @classmethod
    def from_config(cls, config: Mapping[str, Any]) -> "Client":
        return cls(
            folder=Path(config["cache"], "downloads", "v1").absolute(),
            encode_url=config["encode_url"].rstrip("/"),
            ucsc_url=config["ucsc_url"].rstrip("/"),
            retries=config["download_retries"],
            timeout=config["download_timeout"],
        )

    def persist(self, attempt: Callable[[], _Result], url: str) -> _Result:
        """Call `attempt` until it is not interrupted, with ever longer waits."""
        shown, tries = without_password(url), self.retries + 1

        def wait(state: Any) -> float:
            doubled = self.first_wait * 2 ** (state.attempt_number - 1)
            return min(max(state.outcome.exception().wait, doubled), _LONGEST_WAIT)

        retrying = Retrying(
            retry=retry_if_exception_type(Interrupted),
            stop=stop_after_attempt(tries),
            wait=wait,
            before_sleep=lambda state: log.info(f"{shown}: trying again in {wait(state):.1f} s."),
            reraise=True,
        )
        try:
            return retrying(attempt)
        except Interrupted as error:
            message = f"{error}, after {tries} {'try' if tries == 1 else 'tries'}. {_RUN_AGAIN}"
            raise Unreachable(message, shown) from None

    @contextmanager
    def get(
        self, url: str, headers: Mapping[str, str] | None = None, also: Collection[int] = ()
    ) -> Iterator[requests.Response]:
        """One try. The body is left unread; a network error while reading it interrupts too.

        `also` holds statuses of refusal that the caller deals with itself.
        """
        ours = {"User-Agent": f"thicweed/{__version__}", "Accept-Encoding": "identity"}
        try:
            # UCSC is known to turn away those who open several connections.
            with _Session(self) as session, self.lock_for(url, self.ucsc_url, "ucsc.lock"):
                session.headers.update({**ours, **(headers or {})})
                with session.get(url, stream=True, timeout=self.timeout) as response:
                    if response.status_code not in also:
                        _check_status(response, without_password(url))
                    yield response
        except tuple(_NETWORK_ERRORS) as error:
            # The long messages of requests may hold a signed address.
            fault = next(text for kind, text in _NETWORK_ERRORS.items() if isinstance(error, kind))
            raise Interrupted(fault) from None

    def ask(self, url: str, read: Callable[[requests.Response], _Result], *options: Any) -> _Result:
        """What `read` makes of the answer to `get`, which is tried again if it is interrupted."""

        def attempt() -> _Result:
            with self.get(url, *options) as response:
                return read(response)

        return self.persist(attempt, url)

    def lock_for(self, url: str, server: str, name: str) -> AbstractContextManager:
        """One that all jobs with this cache share, if the URL is on that server."""
        return FileLock(self.folder / name) if url.startswith(f"{server}/") else nullcontext()


class _Session(requests.Session):
    """Each step of a redirect counts against the rate limit."""

    def __init__(self, client: Client) -> None:
        super().__init__()
        self.client = client

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        # Holding the lock through the pause needs no clock that all machines agree on.
        with self.client.lock_for(str(request.url), self.client.encode_url, "encode.lock") as held:
            if held:
                time.sleep(_ENCODE_GAP)
        return super().send(request, **options)


def _check_status(response: requests.Response, url: str) -> None:
    status = response.status_code
    if "X-Amzn-Waf-Action" in response.headers or status == 405:
        message = f"the server sent a web page that checks for robots (HTTP {status}). {BY_HAND}"
        raise InputError(message, url)
    if status in (200, 206) or (status == 416 and "Range" in response.request.headers):
        return
    if status >= 500 or status in _WORTH_RETRYING:
        wait = int(after) if (after := response.headers.get("Retry-After", "")).isdecimal() else 0
        raise Interrupted(f"the server answered HTTP {status}", wait=wait)
    if status in (401, 403):
        raise Refused(
            f"is not public (HTTP {status}). If you have access, give a copy's path.", url
        )
    if status in (404, 410):
        raise Refused(f"was not found (HTTP {status}). Check the spelling.", url)
    raise InputError(f"the server answered HTTP {status}. {BY_HAND}", url)
