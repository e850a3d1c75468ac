"""The shapes of accessions and URLs."""

import re

ACCESSION = re.compile(r"ENC(?:FF|SR)[0-9]{3}[A-Z]{3}")


def is_accession(source: str) -> bool:
    return ACCESSION.fullmatch(source) is not None


def is_experiment(source: str) -> bool:
    return is_accession(source) and source.startswith("ENCSR")


def is_url(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def without_password(url: str) -> str:
    return re.sub(r"(?<=://)[^/?#]*@", "", url, count=1)
