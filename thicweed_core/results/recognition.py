"""Know thicweed's files by their content, where no record lists them, as in the first release."""

import json
import re
from pathlib import Path

from thicweed_core.base.errors import InputError
from thicweed_core.io.tsv import read_tsv

_CONTROL_MARK = b" drawn_by_thicweed\n"  # follows the id of the first control

# Files that nothing else would write: a pattern for the name, and one for the first bytes.
_TELLING = {
    r".*\.html": rb'<!doctype html>.*<meta name="generator" content="thicweed ',
    r"(.*\.)?peaks\.tsv": rb"file\tline\tchrom\tsummit\tname\tstrength\tstatus\tid[\t\n]",
    r"(cluster_)?dependencies\.tsv": rb"motif\tfirst\tsecond\tdistance\tdependent[\t\n]",
    r".*\.controls\.fa": rb">\S+" + _CONTROL_MARK,
}
# Files that are taken for thicweed's only where something else shows that it ran.
_FITTING = {
    r"run\.json": rb'\{\n  "format_version": ',
    r"assignments\.tsv": rb"id\tcluster\tstart\t",
    r"(clusters|partners)\.tsv": rb"(cluster|partner)\tsize\tshare\t",
    r"dendrogram\.tsv": rb"clusters_left\t",
    r"kmers\.tsv": rb"kmer\treverse_complement\t",
    r"matches\.tsv": rb"motif\trank\tmatch\t",
    r"motifs\.tsv": rb"motif\tconsensus\tmatch\t",
    r"occurrences\.tsv": rb"id\tmotif\tstart\t",
    r"pairs\.tsv": rb"motif\tother\tpeaks\t",
    r"positions\.tsv": rb"cluster\toffset\tsites",
    r"(rows|tss)\.tsv": rb"id\tcluster\t",
    r".*\.tsv\.gz": rb"\x1f\x8b",
    r"sites\.tsv": rb"motif\tid\tstart\t",
    r"(sites|occurrences|cluster_\d+)\.bed": rb"\Z|(\S+\t){3}[a-z]+_\d+\t\d+\t[+-]\n",
    r"(windows|cluster_\d+)\.fa": rb"\Z|>\S+ cluster_\d+\n",
    r"(sequences|flanks)\.fa": rb">\S+\n[A-Za-z]*(\n>|\n?\Z)",
    r"(motifs|cores|matches|partners)\.meme": rb"MEME version 4\n\nALPHABET= ACGT\n\nstrands",
    r".*\.png": rb"\x89PNG.{33}(tEXtSoftware\0Matplotlib|pHYs.{17}IDAT)",
}


def is_recognised(path: Path, *, after_a_run: bool) -> bool:
    """`after_a_run` says that thicweed is known to have written a file of this name here."""
    if (telling := _opens_as(path, _TELLING)) is not None:
        return telling
    if after_a_run:
        return _opens_as(path, _FITTING) is not False
    if path.name == "cluster_dependencies.png":
        return bool(_opens_as(path, _FITTING) and _opens_as(path.with_suffix(".tsv"), _TELLING))
    return False


def is_of_flanks(path: Path) -> bool:
    """Whether `thicweed flanks` wrote a file. It keeps no record, as it writes among the user's."""
    if path.name.endswith((".peaks.tsv", ".controls.fa")):
        return bool(_opens_as(path, _TELLING))
    return path.is_file() and _holds_kept_windows(path, path.with_suffix(".peaks.tsv"))


def is_result_name(path: Path) -> bool:
    return _opens_as(path, _FITTING) is not None and path.suffix != ".png"


def mark_controls(fasta: Path) -> None:
    """Make a new file of controls recognisable. An empty one is of no use, and goes."""
    if content := fasta.read_bytes():
        fasta.write_bytes(content.replace(b"\n", _CONTROL_MARK, 1))
    else:
        fasta.unlink()


def kind_of_run(folder: Path) -> str | None:
    """`clustering`, `finding` or `comparison`, if the folder has a run.json of thicweed's."""
    try:
        record = json.loads((folder / "run.json").read_bytes())
        if "format_version" in record and "thicweed" in record["versions"]:
            kinds = {"method": "finding", "compared": "comparison"}
            return next((kinds[key] for key in kinds if key in record), "clustering")
    except (OSError, ValueError, LookupError, TypeError):
        pass
    return None


def _opens_as(path: Path, openings: dict[str, bytes]) -> bool | None:
    """None if nothing is known of such a name."""
    for name, opening in openings.items():
        if re.fullmatch(name, path.name):
            if not path.is_file():
                return False
            with path.open("rb") as handle:
                return bool(re.match(opening, handle.read(4096), re.DOTALL))
    return None


def _holds_kept_windows(fasta: Path, table: Path) -> bool:
    """Whether a FASTA file has just the windows that the table of `thicweed flanks` lists."""
    if not _opens_as(table, _TELLING):
        return False
    try:
        rows = read_tsv(table)
    except InputError:
        return False
    kept = (id for id, status in zip(rows["id"], rows["status"], strict=True) if status == "kept")
    lines = fasta.read_bytes().split(b"\n")
    return lines[::2] == [*(f">{id}".encode() for id in kept), b""]
