"""HTTP with time-outs, retries and ENCODE's rate limit, and a clear error for each refusal."""

import logging
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import requests
import urllib3
from filelock import FileLock

from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import without_password
from thicweed_core.version import __version__

log = logging.getLogger(__name__)

BY_HAND = "Download the file in a browser, and give its path."

_ENCODE_GAP = 0.125  # seconds between requests; the portal allows ten a second
_LONGEST_WAIT = 120
_WORTH_RETRYING = (408, 425, 429)
_NETWORK_ERRORS = (requests.RequestException, urllib3.exceptions.HTTPError)
_Result = TypeVar("_Result")


class Refused(InputError):
    """The server does not offer this file, and asking again will not help."""


class Unreachable(InputError):
    """Every try failed."""


class Interrupted(Exception):
    """One try failed. `advanced` says that it got further than any before it."""

    def __init__(self, reason: str, *, wait: float = 0, advanced: bool = False) -> None:
        super().__init__(reason)
        self.wait, self.advanced = wait, advanced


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
        failures = 0
        while True:
            try:
                return attempt()
            except Interrupted as error:
                failures = 0 if error.advanced else failures + 1
                if failures > self.retries:
                    message = (
                        f"{error}, after {failures} {'try' if failures == 1 else 'tries'}. Check "
                        "the network and run again, or give the path of a copy."
                    )
                    raise Unreachable(message, without_password(url)) from None
                wait = min(max(error.wait, self.first_wait * 2 ** (failures - 1)), _LONGEST_WAIT)
                log.info("%s: %s. Trying again in %.1f s.", without_password(url), error, wait)
                time.sleep(wait)

    @contextmanager
    def get(
        self, url: str, headers: Mapping[str, str] | None = None, also: Collection[int] = ()
    ) -> Iterator[requests.Response]:
        """One try. The body is left unread; a network error while reading it interrupts too.

        `also` holds statuses of refusal that the caller deals with itself.
        """
        ours = {"User-Agent": f"thicweed/{__version__}", "Accept-Encoding": "identity"}
        try:
            with _Session(self) as session, self._alone_at_ucsc(url):
                session.headers.update({**ours, **(headers or {})})
                with session.get(url, stream=True, timeout=self.timeout) as response:
                    if response.status_code not in also:
                        _check_status(response, without_password(url))
                    yield response
        except (requests.exceptions.SSLError, requests.TooManyRedirects) as error:
            if isinstance(error, requests.TooManyRedirects) or "CERTIFICATE" in str(error):
                raise InputError(
                    f"{network_fault(error)}. {BY_HAND}", without_password(url)
                ) from None
            raise Interrupted(network_fault(error)) from None
        except _NETWORK_ERRORS as error:
            raise Interrupted(network_fault(error)) from None

    def wait_for_turn(self, url: str) -> None:
        if not url.startswith(f"{self.encode_url}/"):
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        # Holding the lock through the pause needs no clock that all machines agree on.
        with FileLock(self.folder / "encode.lock"):
            time.sleep(_ENCODE_GAP)

    @contextmanager
    def _alone_at_ucsc(self, url: str) -> Iterator[None]:
        """UCSC is known to turn away those who open several connections."""
        if not url.startswith(f"{self.ucsc_url}/"):
            yield
            return
        self.folder.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder / "ucsc.lock"):
            yield


class _Session(requests.Session):
    """Each step of a redirect counts against the rate limit."""

    def __init__(self, client: Client) -> None:
        super().__init__()
        self.client = client

    def send(self, request: requests.PreparedRequest, **options: Any) -> requests.Response:
        self.client.wait_for_turn(str(request.url))
        return super().send(request, **options)


def network_fault(error: Exception) -> str:
    """A few words for the long messages of requests, which may hold a signed address."""
    if isinstance(error, requests.TooManyRedirects):
        return "the server redirects in a circle"
    if "CERTIFICATE" in str(error):
        return "the server's certificate is not trusted (REQUESTS_CA_BUNDLE names the trusted ones)"
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return "the server did not answer in time"
    if "NewConnectionError" in str(error) or "NameResolutionError" in str(error):
        return "the server cannot be reached"
    return "the connection broke"


def _check_status(response: requests.Response, url: str) -> None:
    status = response.status_code
    if "X-Amzn-Waf-Action" in response.headers or status == 405:
        message = f"the server sent a web page that checks for robots (HTTP {status}). {BY_HAND}"
        raise InputError(message, url)
    if status in (200, 206) or (status == 416 and "Range" in response.request.headers):
        return
    if status >= 500 or status in _WORTH_RETRYING:
        wait = 0
        with suppress(ValueError):
            wait = int(response.headers.get("Retry-After", ""))
        raise Interrupted(f"the server answered HTTP {status}", wait=wait)
    if status in (401, 403):
        raise Refused(
            f"is not public (HTTP {status}). If you have access, give a copy's path.", url
        )
    if status in (404, 410):
        raise Refused(f"was not found (HTTP {status}). Check the spelling.", url)
    raise InputError(f"the server answered HTTP {status}. {BY_HAND}", url)
