"""Sources are what users name: an ENCODE accession, a URL or a path."""

import hashlib
import re
from contextvars import ContextVar
from pathlib import Path
from urllib.parse import unquote, urlsplit

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.download.addresses import is_accession, is_remote, is_url, without_password
from thicweed_core.io.fasta import is_fasta
from thicweed_core.io.files import MAX_ID_LENGTH, safe_id

# In another workflow, a file that is missing may be made by one of its rules.
files_may_follow = ContextVar("files_may_follow", default=False)

_PACKED = r"(?:\.(?:gz|bgz|bz2|xz))?$"
_FASTA_NAME = re.compile(rf"\.(?:fa|fas|fasta|fna){_PACKED}", re.IGNORECASE)
_SUFFIX = re.compile(rf"(?<=.)\.[A-Za-z]\w*?{_PACKED}")


class Folders:
    """Those in which a relative path is looked for, in order."""

    def __init__(self, *folders: Path) -> None:
        self._folders = folders

    @classmethod
    def of_sheet(cls, sheet: StrPath) -> "Folders":
        """Its own, and then the working directory."""
        return cls(Path(sheet).parent, Path())

    def find(self, text: str) -> Path | None:
        paths = (folder / expand_home(text) for folder in self._folders)
        try:
            return next(filter(Path.is_file, paths), None)
        except OSError:  # such as a name that is too long
            return None

    def locate(self, text: str) -> str:
        """The source that a user's text means: an accession in capitals, a URL, or a path."""
        if re.match(r"[A-Za-z][\w+.-]+://", text):
            return _checked_url(text)
        if is_accession(accession := "".join(text.split()).upper()):
            return accession
        if path := self.find(text):
            return workflow_path(path)
        if re.fullmatch(r"ENC[A-Z0-9]{5,11}", accession):
            shape = "One is ENCFF or ENCSR, three digits and three letters."
            raise InputError(f"{text!r} is not an ENCODE accession. {shape}")
        if files_may_follow.get():
            return workflow_path(expand_home(text))
        raise InputError(f"there is no file {text!r}. Check the path.")

    def is_source(self, text: str) -> bool:
        return is_url(text) or is_accession(text.upper()) or bool(self.find(text))

    def split(self, cell: str) -> list[str]:
        """The sources in one cell. A path that holds a separator itself stays whole."""
        if self.find(cell):
            return [cell]
        sources = []
        for part in filter(None, map(str.strip, re.split("[,;]", cell))):
            words = part.split()
            sources += words if all(map(self.is_source, words)) and not self.find(part) else [part]
        return sources or [cell]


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
