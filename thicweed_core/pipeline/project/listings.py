"""The ENCODE portal's own lists of files, files.txt and metadata.tsv, as sheets of data sets."""

import logging
import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, repeat

from thicweed_core.base.errors import InputError, StrPath, some_of
from thicweed_core.download.addresses import accession_in, is_accession, is_url
from thicweed_core.download.assemblies import ucsc_name
from thicweed_core.download.choice import PEAKS, Json, assemblies_of, best_file
from thicweed_core.download.encode import allows_revoked
from thicweed_core.io.files import MAX_ID_LENGTH, safe_id
from thicweed_core.io.numbers import whole_number
from thicweed_core.io.table import MAX_TITLE_LINES, Row, column_name, data_rows
from thicweed_core.pipeline.project.sources import file_name

log = logging.getLogger(__name__)

SheetRows = list[tuple[int, dict[str, str]]]

_METADATA_ADDRESS = re.compile(r"\W*https?://\S+/metadata/\S*\btype(?:=|%3D)", re.IGNORECASE)
_METADATA_COLUMNS = {"file_accession", "experiment_accession", "file_format", "output_type"}
_REMARKS = {
    "audit_error": "Used, though ENCODE's audit found errors",
    "biosample_treatments": "Used, with treated cells",
    "biosample_genetic_modifications_categories": "Used, with a tag or another change to a gene",
}


def experiment_name(factor: str, cell: str, accession: str) -> str:
    """One factor and cell type can have several experiments, so the accession is never cut."""
    label = "_".join(safe_id(part) for part in (factor, cell) if part)
    return f"{label[: MAX_ID_LENGTH - len(accession) - 1]}_{accession}".lstrip("_")


def listed_datasets(
    rows: Sequence[Row], path: StrPath, assembly: str, allow_revoked: bool | Collection[str]
) -> SheetRows | None:
    """The rows of a sheet that a list from the portal stands for, or None for any other file."""
    for index, row in enumerate(rows[: MAX_TITLE_LINES + 1]):
        names = set(map(column_name, row.cells))
        if "file_accession" in names and not names & {"peaks", "accession"}:
            experiments = _experiments(row, rows[index + 1 :], path)
            return _best_of_each(experiments, path, assembly, allow_revoked)
        if _METADATA_ADDRESS.match("".join(row.cells)):
            return _peak_downloads(rows[index + 1 :], path)
    return None


def _peak_downloads(rows: Sequence[Row], path: StrPath) -> SheetRows:
    """files.txt tells only the format of each file. A bigBed file is a copy of a BED file."""
    files: dict[str, tuple[int, str]] = {}
    for line, cells in rows:
        if _METADATA_ADDRESS.match("".join(cells)):  # two lists were joined
            continue
        if len(cells) > 1 or not (is_url(cells[0]) and accession_in(cells[0])):
            message = "is not the address of a file at ENCODE. Remove the line."
            raise InputError(message, path, line)
        ending = file_name(cells[0]).partition(".")[2]
        files.setdefault(accession_in(cells[0]), (line, ending))
    endings = Counter(ending for _, ending in files.values())
    wanted = "bed.gz" if endings["bed.gz"] else "bigBed"
    if not endings.pop(wanted, 0):
        message = "lists no BED file. On the portal, choose the file type bed narrowPeak."
        raise InputError(message, path)
    if endings:
        counts = ", ".join(f"{count:,} {ending}" for ending, count in sorted(endings.items()))
        log.warning(
            "%s: each %s file is a data set. Left out: %s. For one peak file of each experiment, "
            "give the metadata.tsv that the first line leads to.",
            *(path, wanted, counts),
        )
    return [(line, {"peaks": key}) for key, (line, ending) in files.items() if ending == wanted]


def _experiments(header: Row, rows: Sequence[Row], path: StrPath) -> dict[str, list[Json]]:
    """The files of each experiment in metadata.tsv, in the words of the portal's records."""
    names = list(map(column_name, header.cells))
    if lacking := sorted(_METADATA_COLUMNS - set(names)):
        message = f"has no column {lacking[0]!r}. Give metadata.tsv with all its columns."
        raise InputError(message, path, header.line)
    experiments: dict[str, list[Json]] = {}
    for line, cells in data_rows(rows, header, path):
        spaced = (" ".join(cell.split()) for cell in cells)  # a spreadsheet's no-break spaces
        row = dict.fromkeys(names, "") | dict(zip(names, spaced, strict=False))
        experiment, accession = row["experiment_accession"].upper(), row["file_accession"].upper()
        if len(cells) > len(names) or not is_accession(experiment):
            message = "has no experiment's accession under that heading. Download the file again."
            raise InputError(message, path, line)
        target = row.get("experiment_target", "")
        file = {
            "line": line,
            "accession": accession,
            "file_type": _file_type(row),
            "output_type": row["output_type"],
            "assembly": row.get("file_assembly") or row.get("assembly", ""),
            "status": row.get("file_status", "").lower() or "released",
            "analyses": _analyses(row),
            "file_size": whole_number(row.get("size", "")),
            "biological_replicates": re.findall(r"\d+", row.get("biological_replicate_s", "")),
            "factor": target.rpartition("-")[0] or target,  # CTCF-human
            "cell": row.get("biosample_term_name", ""),
            "remarks": [remark for column, remark in _REMARKS.items() if row.get(column)],
        }
        experiments.setdefault(experiment, []).append(file)
    return experiments


def _analyses(row: dict[str, str]) -> list[Json]:
    statuses = re.findall(r"\w[\w ]*", row.get("file_analysis_status", "").lower())
    titles = chain(row.get("file_analysis_title", "").split(","), repeat(""))
    return [{"status": s, "title": t.strip()} for s, t in zip(statuses, titles, strict=False)]


def _file_type(row: dict[str, str]) -> str:
    """Either heading may hold both words, as the portal's table and its records swap them."""
    words = " ".join(row.get(key, "") for key in ("file_format", "file_type", "file_format_type"))
    found = set(words.casefold().split())
    if "narrowpeak" not in found:
        return row["file_format"]
    return "bigBed narrowPeak" if "bigbed" in found else PEAKS.file_type


def _best_of_each(
    experiments: dict[str, list[Json]],
    path: StrPath,
    assembly: str,
    allow_revoked: bool | Collection[str],
) -> SheetRows:
    everything = list(chain.from_iterable(experiments.values()))
    if not any(map(PEAKS.suits, everything)):  # then bigBed copies stand in
        for each in everything:
            each["file_type"] = each["file_type"].replace("bigBed", "bed")
    _check_assembly(experiments.values(), path, assembly)
    chosen: SheetRows = []
    remarks: dict[str, list[str]] = {}
    for experiment, files in experiments.items():
        file = best_file(files, PEAKS, assembly)
        if not file:
            said = [f"Left out, with no {PEAKS.noun} on {assembly or 'any assembly'}"]
        elif file["status"] == "revoked" and not allows_revoked(allow_revoked, file["accession"]):
            said = ["Left out, as revoked"]
        else:
            name = experiment_name(file["factor"], file["cell"], experiment)
            row = {"name": name, "peaks": file["accession"]}
            chosen.append((file["line"], row | {key: file[key] for key in ("factor", "cell")}))
            said = file["remarks"]
        for remark in said:
            remarks.setdefault(remark, []).append(experiment)
    if len(chosen) < len(everything):
        message = "%s: %d of its %d files are used, the best peak file of each experiment."
        log.warning(message, path, len(chosen), len(everything))
    for remark, accessions in remarks.items():
        log.warning("%s: %s: %s.", path, remark, some_of(accessions))
    if not chosen:
        message = "has only revoked peak files. Choose others, or list them in allow_revoked."
        raise InputError(message, path)
    return chosen


def _check_assembly(experiments: Iterable[list[Json]], path: StrPath, assembly: str) -> None:
    offered = [assemblies_of(files, PEAKS) for files in experiments]
    counts = Counter(name for names in offered for name in sorted(set(map(ucsc_name, names))))
    listed, here = " and ".join(sorted(set(chain(*offered)))), counts[ucsc_name(assembly)]
    if not counts:
        message = f"lists no {PEAKS.noun}. On the portal, choose the file type bed narrowPeak."
        raise InputError(message, path)
    if not assembly and len(counts) > 1:
        raise InputError(f"has peaks on {listed}. Set assembly to that of your genome.", path)
    if assembly and not here:
        raise InputError(f"has peaks on {listed}, but the genome is {assembly}. Set genome.", path)
    ((commonest, most),) = counts.most_common(1)
    if assembly and most > here:
        log.warning(
            f"{path}: {most:,} experiments have peaks on {commonest}, and only {here:,} on "
            f"{assembly}. Set genome to {commonest} to use those."
        )
