"""What is known of a remote source: the row that it gets in downloads.tsv."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.download.addresses import without_password
from thicweed_core.io.files import write_text
from thicweed_core.io.tsv import write_tsv

UNAVAILABLE = "unavailable"


@dataclass(frozen=True, kw_only=True)
class Record:
    """`source` is what was asked for. The rest describes what was used, and is '' if unknown."""

    source: str
    accession: str = ""
    url: str = ""
    md5: str = ""
    bytes: int | None = None
    retrieved: str = ""
    assembly: str = ""
    status: str = ""
    output_type: str = ""
    factor: str = ""
    cell: str = ""
    note: str = ""

    def shown(self) -> "Record":
        """With no password or token. Every record is written and read so."""
        return replace(self, source=without_password(self.source), url=without_password(self.url))


def write_record(path: StrPath, record: Record) -> None:
    write_text(path, json.dumps(asdict(record.shown()), indent=2) + "\n")


def read_record(path: StrPath) -> Record:
    return Record(**json.loads(Path(path).read_text(encoding="utf-8"))).shown()


def write_provenance(path: StrPath, records: Iterable[Record]) -> None:
    rows = sorted(records, key=lambda record: record.source)
    names = [field.name for field in fields(Record)]
    write_tsv(path, {name: [getattr(row, name) or None for row in rows] for name in names})
