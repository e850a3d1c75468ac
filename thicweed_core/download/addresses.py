"""The shapes of accessions and URLs."""

import re

PUBLIC_PORTAL = "https://www.encodeproject.org"
ACCESSION = re.compile(r"ENC(?:FF|SR)[0-9]{3}[A-Z]{3}")

_PORTAL_ADDRESS = re.compile(
    rf"(?i:(https?://[^?#]+?))/(?:files|experiments)/({ACCESSION.pattern})"
    r"(?:/|/(?:@@|%40%40)download(?:/[^/?#]*)?)?(?:[?#].*)?"
)
# The first form is of a password with a `/`, `?` or `#` that was not escaped, and is no port.
_LOGIN = re.compile(r"(?<=://)(?:[^/?#@:\[]*:(?!\d*[/?#])[^@]*[/?#][^@]*@|[^/?#]*@)")
_PUBLIC = re.compile(r"https?://(?:www\.)?encodeproject\.org", re.IGNORECASE)


def is_accession(source: str) -> bool:
    return ACCESSION.fullmatch(source) is not None


def is_experiment(source: str) -> bool:
    return accession_in(source).startswith("ENCSR")


def accession_in(source: str, portal: str = "") -> str:
    """The accession that a source is, or whose page or download it is the address of, or ''.

    With `portal`, an address counts only if it leads there or to the public portal.
    """
    if is_accession(source):
        return source
    found = _PORTAL_ADDRESS.fullmatch(source)
    return found[2] if found and (portal in ("", found[1]) or is_public_portal(found[1])) else ""


def is_public_portal(base: str) -> bool:
    return _PUBLIC.fullmatch(base) is not None


def is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def is_remote(source: str) -> bool:
    return is_accession(source) or is_url(source)


def without_password(url: str) -> str:
    """A source as it may be shown or stored: a URL has no login, and no query to hold a token."""
    return re.sub(r"(?s)[?#].*", "", without_login(url)) if "://" in url else url


def without_login(url: str) -> str:
    """For the address of a search, whose query is its filters."""
    return _LOGIN.sub("", url, count=1)
