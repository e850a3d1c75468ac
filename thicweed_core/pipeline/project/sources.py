"""Sources are what users name: an ENCODE accession, a URL or a path."""

import hashlib
import re
from collections.abc import Sequence
from contextvars import ContextVar
from pathlib import Path
from urllib.parse import unquote, urlsplit

from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import (
    ACCESSION,
    is_accession,
    is_experiment,
    is_url,
    without_password,
)
from thicweed_core.io.fasta import is_fasta
from thicweed_core.io.files import MAX_ID_LENGTH, safe_id

# In another workflow, a file that is missing may be made by one of its rules.
files_may_follow = ContextVar("files_may_follow", default=False)

_PACKED = r"(?:\.(?:gz|bgz|bz2|xz))?$"
_FASTA_NAME = re.compile(rf"\.(?:fa|fas|fasta|fna){_PACKED}", re.IGNORECASE)
_SUFFIX = re.compile(rf"(?<=.)\.[A-Za-z]\w*?{_PACKED}")


def locate_source(text: str, folders: Sequence[Path]) -> str:
    """An accession in capitals, a URL, or the path of the file in the first folder that has it."""
    if re.match(r"[A-Za-z][\w+.-]+://", text):
        return _checked_url(text)
    if ACCESSION.fullmatch(accession := "".join(text.split()).upper()):
        return accession
    if path := find_file(text, folders):
        return workflow_path(path)
    if re.fullmatch(r"ENC[A-Z0-9]{5,11}", accession):
        raise InputError(
            f"{text!r} is not an ENCODE accession. One is ENCFF or ENCSR, three digits and three "
            "letters."
        )
    if files_may_follow.get():
        return workflow_path(expand_home(text))
    raise InputError(f"there is no file {text!r}. Check the path.")


def locate_file(text: str, folders: Sequence[Path]) -> str:
    """Only peaks and tracks can be named by their experiment, as they have rules for the choice."""
    source = locate_source(text, folders)
    if is_experiment(source):
        raise InputError(f"{source} is an experiment. Give the ENCFF accession of one file.")
    return source


def split_sources(cell: str, folders: Sequence[Path]) -> list[str]:
    """The sources in one cell. A path that holds a separator itself stays whole."""
    if find_file(cell, folders):
        return [cell]
    sources = []
    for part in filter(None, map(str.strip, re.split("[,;]", cell))):
        words = part.split()
        several = all(names_a_source(word, folders) for word in words)
        sources += words if several and not find_file(part, folders) else [part]
    return sources or [cell]


def names_a_source(text: str, folders: Sequence[Path]) -> bool:
    return is_remote(text) or is_accession(text.upper()) or bool(find_file(text, folders))


def is_remote(source: str) -> bool:
    return is_accession(source) or is_url(source)


def holds_sequences(source: str) -> bool:
    """A file is judged by its content, and one that is not here yet by its name."""
    is_here = not is_remote(source) and Path(source).exists()
    return is_fasta(source) if is_here else bool(_FASTA_NAME.search(file_name(source)))


def file_name(source: str) -> str:
    return Path(unquote(without_password(source)) if is_url(source) else source).name


def default_name(source: str) -> str:
    return _SUFFIX.sub("", file_name(source)) or "unnamed"


def download_id(source: str) -> str:
    """A file name for a remote source, which keeps the end of the URL for messages."""
    if is_accession(source):
        return source
    digest = hashlib.sha256(source.encode()).hexdigest()[:10]
    return f"{digest}-{safe_id(file_name(source)[-MAX_ID_LENGTH:])}"


def find_file(text: str, folders: Sequence[Path]) -> Path | None:
    paths = (folder / expand_home(text) for folder in folders)
    try:
        return next((path for path in paths if path.is_file()), None)
    except OSError:  # such as a name that is too long
        return None


def expand_home(path: str) -> Path:
    return Path(path).expanduser() if path.startswith("~/") else Path(path)


def workflow_path(path: Path) -> str:
    if set("{}") & set(str(path)):
        raise InputError("has a brace, which Snakemake takes for a wildcard. Rename it.", path)
    return str(path.absolute() if is_accession(str(path)) else path)


def _checked_url(url: str) -> str:
    try:
        if is_url(url) and urlsplit(url).hostname and urlsplit(url).port != 0:
            return url.replace("{", "%7B").replace("}", "%7D")
    except ValueError:
        pass
    shown = without_password(url)
    raise InputError(f"{shown!r} is not an http or https address. Download it, and give its path.")
