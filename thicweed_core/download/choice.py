"""Which of an experiment's files stands for it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from thicweed_core.download.assemblies import same_assembly
from thicweed_core.download.client import Refused

Json = dict[str, Any]

_STATUSES = ("released", "archived", "revoked")  # from best to worst
_NO_ANALYSIS, _OUTDATED, _CURRENT = range(3)


@dataclass(frozen=True)
class Purpose:
    """What a file is wanted for. `output_types` go from best to worst."""

    noun: str
    file_type: str
    output_types: tuple[str, ...]

    def suits(self, file: Json) -> bool:
        return file_type(file) == self.file_type and output_type(file) in self.output_types

    def merit(self, file: Json) -> tuple[object, ...]:
        """Higher for a better file. It gives the portal's default even where that is not marked.

        That default is a preferred file of an analysis that is still released. metadata.tsv does
        not say which file is preferred, nor when a file was made.
        """
        analysis, is_preferred = _standing(file), bool(file.get("preferred_default"))
        kind = -self.output_types.index(output_type(file))
        replicates, size = len(file.get("biological_replicates") or []), file.get("file_size") or 0
        return (
            -_STATUSES.index(file["status"]),
            is_preferred and analysis[0] != _OUTDATED,
            "idr" in output_type(file),
            analysis,
            is_preferred,
            # One replicate's peaks have the same type as the optimal set, which is the largest.
            (replicates, kind, size) if self is PEAKS else (kind, replicates),
            file.get("date_created", ""),
        )


PEAKS = Purpose(
    "thresholded narrowPeak file",
    "bed narrowPeak",
    (
        "optimal idr thresholded peaks",
        "idr thresholded peaks",  # ENCODE4's optimal set
        "conservative idr thresholded peaks",
        "representative idr thresholded peaks",
        "pseudoreplicated idr thresholded peaks",
        "replicated peaks",
        "pseudoreplicated peaks",
        "peaks",
    ),
)
SIGNAL = Purpose(
    "bigWig file of signal on both strands",
    "bigWig",
    (
        "read-depth normalized signal",
        "fold change over control",
        "signal p-value",
        "signal of unique reads",
        "signal of all reads",
        "raw signal",
        "signal",
        "base overlap signal",
    ),
)


def best_file(files: Iterable[Json], purpose: Purpose, assembly: str) -> Json | None:
    """A revoked file comes last, and whether it will do is for the caller to say."""
    usable = sorted(_usable(files, purpose, assembly), key=lambda file: file["accession"])
    return max(usable, key=purpose.merit, default=None)


def assemblies_of(files: Iterable[Json], purpose: Purpose) -> list[str]:
    """Those on which there is a file for the purpose."""
    return sorted({file.get("assembly", "") for file in _usable(files, purpose, "")})


def choose_file(accession: str, files: Sequence[Json], purpose: Purpose, assembly: str) -> Json:
    """The best file of an experiment, or an error that says what it has instead."""
    current = [file for file in files if file.get("status") != "revoked"]
    assemblies = assemblies_of(current, purpose) or assemblies_of(files, purpose)
    if not assembly and len(assemblies) > 1:
        message = f"has files on {' and '.join(assemblies)}. Set assembly to that of your genome."
        raise Refused(message, accession)
    if best := best_file(files, purpose, assembly):
        return best
    file_format = purpose.file_type.split()[0]
    kinds = {
        f"{file.get('output_type')} ({file_type(file)}, {file.get('assembly')})"
        for file in current
        if file.get("file_format") == file_format
    }
    raise Refused(
        f"has no {purpose.noun} on {assembly or 'any assembly'}. It has "
        f"{'; '.join(sorted(kinds)) or f'no {file_format} file'}. Change genome, or name a file.",
        accession,
    )


def is_open(file: Json) -> bool:
    return not (file.get("restricted") or file.get("no_file_available"))


def file_type(file: Json) -> str:
    parts = (file.get("file_format"), file.get("file_format_type"))
    return file.get("file_type") or " ".join(filter(None, parts))


def output_type(file: Json) -> str:
    return file.get("output_type", "").lower()


def _standing(file: Json) -> tuple[int, int]:
    """Of the file's best analysis: whether it is current, and the phase of ENCODE in its title."""
    standings = [(_NO_ANALYSIS, 0)]
    for analysis in (each for each in file.get("analyses") or [] if isinstance(each, dict)):
        phase = re.match(r"ENCODE(\d)", analysis.get("title", ""))
        is_current = analysis.get("status", "released") == "released"
        standings.append((_CURRENT if is_current else _OUTDATED, int(phase[1]) if phase else 0))
    return max(standings)


def _usable(files: Iterable[Json], purpose: Purpose, assembly: str) -> list[Json]:
    return [
        file
        for file in files
        if purpose.suits(file)
        and is_open(file)
        and file.get("status") in _STATUSES
        and (not assembly or same_assembly(file.get("assembly", ""), assembly))
    ]
