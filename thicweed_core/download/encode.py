"""ENCODE's records: which file an accession stands for, and whether it is fit for use."""

import json
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import is_experiment
from thicweed_core.download.assemblies import same_assembly
from thicweed_core.download.client import BY_HAND, Client, Interrupted, Refused
from thicweed_core.download.record import Record

Json = dict[str, Any]

# From best to worst.
PEAK_OUTPUT_TYPES = (
    "optimal idr thresholded peaks",
    "conservative idr thresholded peaks",
    "idr thresholded peaks",
    "representative idr thresholded peaks",
    "pseudoreplicated idr thresholded peaks",
    "replicated peaks",
    "pseudoreplicated peaks",
    "peaks",
)
_UNTHRESHOLDED = ("idr ranked peaks", "peaks and background as input for idr")
_FORMATS = {
    "peaks": ("bed", "bigBed"),
    "blacklist": ("bed", "bigBed"),
    "track": ("bigWig",),
    "genes": ("gtf", "gff", "bed"),
    "genome": ("fasta",),
}


def get_record(client: Client, accession: str) -> Json:
    """The record of a file, or of an experiment with the records of its files inside."""
    path = f"/experiments/{accession}/" if is_experiment(accession) else f"/files/{accession}/"
    record = _get_json(client, path)
    files = record.get("files", []) if is_experiment(accession) else []
    return record | {"files": [_get_json(client, f) if isinstance(f, str) else f for f in files]}


def labels(record: Json) -> dict[str, str]:
    """The factor and the cell type, where the record has them."""
    target, sample = record.get("target"), record.get("biosample_ontology")
    if isinstance(target, str):  # such as /targets/CTCF-human/
        target = {"label": _name(target).rpartition("-")[0]}
    return {
        "factor": (target or {}).get("label", ""),
        "cell": sample.get("term_name", "") if isinstance(sample, dict) else "",
    }


def resolve(
    accession: str, record: Json, *, kind: str, assembly: str, allow_revoked: bool, base: str
) -> Record:
    """The file to fetch. `assembly` is the genome's, or '' if that is not known."""
    notes = _status_notes(accession, record, allow_revoked)
    file = record
    if is_experiment(accession):
        file = choose_peak_file(accession, record["files"], assembly)
        notes += _status_notes(file["accession"], file, allow_revoked)
        if "idr" not in _output_type(file):
            notes.append(f"{accession} has no IDR peaks, so {file['accession']} is used.")
    notes += _fitness_notes(file, kind, assembly)
    found = Record(
        source=accession,
        accession=file["accession"],
        url=file["href"] if "://" in file["href"] else base + file["href"],
        md5=file.get("md5sum", "").lower(),
        bytes=file.get("file_size"),
        assembly=file.get("assembly", ""),
        status=file.get("status", ""),
        output_type=file.get("output_type", ""),
        note=" ".join(notes),
    )
    return replace(found, **labels(record))  # type: ignore[arg-type]


def choose_peak_file(accession: str, files: list[Json], assembly: str) -> Json:
    """The best thresholded narrowPeak file on the assembly. docs/downloads.md gives the rule."""
    peaks = [file for file in files if file.get("file_format") == "bed"]
    usable = [
        file
        for file in peaks
        if _file_type(file) == "bed narrowPeak"
        and file.get("status") in ("released", "archived")
        and _output_type(file) in PEAK_OUTPUT_TYPES
        and (not assembly or same_assembly(file.get("assembly", ""), assembly))
    ]
    assemblies = sorted({file.get("assembly", "") for file in usable})
    if not assembly and len(assemblies) > 1:
        message = f"has peaks on {' and '.join(assemblies)}. Set assembly to that of your genome."
        raise Refused(message, accession)
    if not usable:
        kinds = {f"{f.get('output_type')} ({_file_type(f)}, {f.get('assembly')})" for f in peaks}
        raise Refused(
            f"has no thresholded narrowPeak file on {assembly or 'any assembly'}. It has "
            f"{'; '.join(sorted(kinds)) or 'no BED file'}. Change genome, or name a file.",
            accession,
        )
    return max(sorted(usable, key=lambda file: file["accession"]), key=_merit)


def _merit(file: Json) -> tuple[object, ...]:
    return (
        bool(file.get("preferred_default")),
        -PEAK_OUTPUT_TYPES.index(_output_type(file)),
        file["status"] == "released",
        len(file.get("biological_replicates") or []),
        file.get("date_created", ""),
    )


def _status_notes(asked: str, record: Json, allow_revoked: bool) -> list[str]:
    status, accession = record.get("status", ""), record["accession"]
    newer = ", ".join(map(_name, record.get("superseded_by") or []))
    notes = [f"ENCODE has replaced {asked} by {accession}, which is used."] * (asked != accession)
    if status == "revoked" and not allow_revoked:
        message = f"was revoked by ENCODE. Use {newer or 'another'}, or set allow_revoked to true."
        raise Refused(message, accession)
    if status not in ("", "released", "archived", "revoked"):
        raise Refused(f"has the status {status!r} at ENCODE. Use {newer or 'another'}.", accession)
    if status in ("archived", "revoked"):
        notes.append(f"{accession} is {status}.")
    if newer:
        notes.append(f"ENCODE now prefers {newer} to {accession}.")
    return notes


def _fitness_notes(file: Json, kind: str, assembly: str) -> list[str]:
    accession, theirs = file["accession"], file.get("assembly", "")
    if kind in _FORMATS and file.get("file_format") not in _FORMATS[kind]:
        wanted = " or ".join(_FORMATS[kind])
        message = (
            f"is a {_file_type(file)} file. For {kind}, give the accession of a {wanted} file."
        )
        raise Refused(message, accession)
    if assembly and theirs and not same_assembly(theirs, assembly):
        message = f"is on {theirs}, but the genome is {assembly}. Change the file or the genome."
        raise Refused(message, accession)
    if file.get("restricted") or file.get("no_file_available") or not file.get("href"):
        raise Refused("is not open for download. If you have access, give its path.", accession)
    notes = []
    if theirs and not assembly and kind != "genome":
        notes.append(f"{accession} is on {theirs}. Set assembly to have the genome's compared.")
    if _output_type(file) in _UNTHRESHOLDED:
        notes.append(f"{accession} is not thresholded, so most of its peaks may be noise.")
    return notes


def _get_json(client: Client, path: str) -> Json:
    url = f"{client.encode_url}{path}?format=json"

    def attempt() -> Json:
        with client.get(url, {"Accept": "application/json"}) as response:
            body = response.content
        if body.lstrip().startswith(b"<"):
            raise InputError(f"the server sent a web page in place of the record. {BY_HAND}", url)
        try:
            record = json.loads(body)
        except ValueError:
            raise Interrupted("the record was cut short") from None
        if not (isinstance(record, dict) and "accession" in record):
            raise InputError("is not an ENCODE record. Check encode_url.", url)
        return record

    return client.persist(attempt, url)


def _file_type(file: Json) -> str:
    parts = (file.get("file_format"), file.get("file_format_type"))
    return file.get("file_type") or " ".join(filter(None, parts))


def _output_type(file: Json) -> str:
    return file.get("output_type", "").lower()


def _name(link: str | Json) -> str:
    """A link is a path, or the record that it leads to."""
    return PurePosixPath(link).name if isinstance(link, str) else link.get("accession", "")
