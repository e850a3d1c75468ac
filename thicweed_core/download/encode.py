"""ENCODE's records: which file an accession stands for, and whether it is fit for use."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from requests import Response

from thicweed_core.base.errors import InputError
from thicweed_core.download import choice
from thicweed_core.download.addresses import is_experiment, without_password
from thicweed_core.download.assemblies import length_clash, recognise_assembly, same_assembly
from thicweed_core.download.choice import PEAKS, SIGNAL, Json
from thicweed_core.download.client import BY_HAND, Client, Interrupted, Refused
from thicweed_core.download.record import Record

_FILE_LISTS = ("files", "revoked_files")
_UNTHRESHOLDED = ("idr ranked peaks", "peaks and background as input for idr")
_FORMATS = {
    "peaks": ("bed", "bigBed"),
    "blacklist": ("bed", "bigBed"),
    "track": ("bigWig",),
    "genes": ("gtf", "gff", "bed"),
    "genome": ("fasta",),
}


@dataclass(frozen=True, kw_only=True)
class Request:
    """`kind`, `coordinates` and `columns` are for `check_content`.

    The genome is told by its `assembly`, or else by the `lengths` of its chromosomes.
    `allow_revoked` is true for all files, or lists the accessions that may be revoked.
    """

    source: str
    kind: str
    coordinates: str = "auto"
    columns: Sequence[str | None] = ()
    assembly: str = ""
    lengths: Mapping[str, int] = field(default_factory=dict)
    allow_revoked: bool | Collection[str] = False


def allows_revoked(allowed: bool | Collection[str], *accessions: str) -> bool:
    return allowed if isinstance(allowed, bool) else any(each in allowed for each in accessions)


def get_record(client: Client, accession: str) -> Json:
    """The record of a file, or of an experiment with the records of its files inside."""
    if not is_experiment(accession):
        return _get_item(client, f"/files/{accession}/")
    return with_files(client, _get_item(client, f"/experiments/{accession}/"))


def with_files(client: Client, experiment: Json) -> Json:
    """Put the record of each file in the place of a link to it."""
    return experiment | {
        key: [_get_item(client, f) if isinstance(f, str) else f for f in experiment.get(key, [])]
        for key in _FILE_LISTS
    }


def files_of(experiment: Json) -> list[Json]:
    """Its files, the revoked ones too."""
    listed = (file for key in _FILE_LISTS for file in experiment.get(key, []))
    return [file for file in listed if isinstance(file, dict) and "accession" in file]


def labels(record: Json) -> dict[str, str]:
    """The factor and the cell type, where the record has them."""
    target, sample = record.get("target"), record.get("biosample_ontology")
    if isinstance(target, str):  # such as /targets/CTCF-human/
        target = {"label": link_name(target).rpartition("-")[0]}
    return {
        "factor": (target or {}).get("label", ""),
        "cell": sample.get("term_name", "") if isinstance(sample, dict) else "",
    }


def link_name(link: str | Json) -> str:
    """A link is a path, or the record that it leads to."""
    return PurePosixPath(link).name if isinstance(link, str) else link.get("accession", "")


def resolve(accession: str, record: Json, request: Request, base: str) -> Record:
    """The file to fetch for an accession, whose `record` came from the portal at `base`."""
    if request.lengths and not request.assembly:
        request = replace(request, assembly=recognise_assembly(request.lengths))
    file = record
    if is_experiment(accession):
        purpose = SIGNAL if request.kind == "track" else PEAKS
        file = choice.choose_file(accession, files_of(record), purpose, request.assembly)
    allowed = allows_revoked(request.allow_revoked, accession, file["accession"])
    notes = _status_notes(accession, record, allowed)
    if file is not record:
        notes += _status_notes(file["accession"], file, allowed)
        if purpose is PEAKS and "idr" not in choice.output_type(file):
            notes.append(f"{accession} has no IDR peaks, so {file['accession']} is used.")
    notes += _fitness_notes(file, request)
    return Record(
        source=accession,
        accession=file["accession"],
        url=file["href"] if "://" in file["href"] else base + file["href"],
        md5=file.get("md5sum", "").lower(),
        bytes=file.get("file_size"),
        assembly=file.get("assembly", ""),
        status=file.get("status", ""),
        output_type=file.get("output_type", ""),
        note=" ".join(notes),
        **labels(record),
    )


def get_json(client: Client, url: str, also: Collection[int] = ()) -> Json:
    """`also` holds the statuses of refusal whose answer is wanted. It is {} if not an object."""

    def read(response: Response) -> Json:
        body = response.content.lstrip()
        if not response.ok and not body.startswith(b"{"):
            return {}
        if body.startswith(b"<"):
            message = f"the server sent a web page in place of the record. {BY_HAND}"
            raise InputError(message, without_password(url))
        try:
            answer = json.loads(body)
        except ValueError:
            raise Interrupted("the record was cut short") from None
        return answer if isinstance(answer, dict) else {}

    return client.ask(url, read, {"Accept": "application/json"}, also)


def _get_item(client: Client, path: str) -> Json:
    url = f"{client.encode_url}{path}?format=json"
    record = get_json(client, url)
    if "accession" not in record:
        raise InputError("is not an ENCODE record. Check encode_url.", without_password(url))
    return record


def _status_notes(asked: str, record: Json, allow_revoked: bool) -> list[str]:
    status, accession = record.get("status", ""), record["accession"]
    newer = ", ".join(map(link_name, record.get("superseded_by") or []))
    notes = [f"ENCODE has replaced {asked} by {accession}, which is used."] * (asked != accession)
    if status == "revoked" and not allow_revoked:
        message = f"was revoked by ENCODE. Use {newer or 'another'}, or list it in allow_revoked."
        raise Refused(message, accession)
    if status not in ("", "released", "archived", "revoked"):
        raise Refused(f"has the status {status!r} at ENCODE. Use {newer or 'another'}.", accession)
    if status in ("archived", "revoked"):
        notes.append(f"{accession} is {status}.")
    if newer:
        notes.append(f"ENCODE now prefers {newer} to {accession}.")
    return notes


def _fitness_notes(file: Json, request: Request) -> list[str]:
    accession, theirs = file["accession"], file.get("assembly", "")
    kind, assembly = request.kind, request.assembly
    if kind in _FORMATS and file.get("file_format") not in _FORMATS[kind]:
        found, wanted = choice.file_type(file), " or ".join(_FORMATS[kind])
        message = f"is a {found} file. For {kind}, give the accession of a {wanted} file."
        raise Refused(message, accession)
    if assembly and theirs and not same_assembly(theirs, assembly):
        message = f"is on {theirs}, but the genome is {assembly}. Change the file or the genome."
        raise Refused(message, accession)
    if not assembly and request.lengths and (clash := length_clash(request.lengths, theirs)):
        raise Refused(
            f"is on {theirs}, but the genome is not: {clash}. Change the file or the genome, or "
            f"set assembly to {theirs} if the coordinates agree.",
            accession,
        )
    if not (choice.is_open(file) and file.get("href")):
        raise Refused("is not open for download. If you have access, give its path.", accession)
    notes = []
    if theirs and not assembly and kind != "genome":
        notes.append(f"{accession} is on {theirs}. Set assembly to have the genome's compared.")
    if choice.output_type(file) in _UNTHRESHOLDED:
        notes.append(f"{accession} is not thresholded, so most of its peaks may be noise.")
    return notes
