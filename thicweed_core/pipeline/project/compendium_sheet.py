"""The experiments that data sets are compared with: those of a sheet, or else the run's own."""

from collections.abc import Collection, Iterable
from pathlib import Path

from thicweed_core.annotation.specific.limits import FEWEST_FACTORS
from thicweed_core.base.errors import InputError, some_of
from thicweed_core.motifs.proteins import factor_key
from thicweed_core.pipeline.project.dataset_sheet import Dataset, read_datasets
from thicweed_core.pipeline.project.problems import Problems


def read_compendium(
    sheet: Path, problems: Problems, assembly: str, allow_revoked: bool | Collection[str]
) -> list[Dataset]:
    """The sheet is like that of data sets, but every row needs peaks and a factor."""
    rows = read_datasets(sheet, problems, assembly, allow_revoked)
    for row in rows:
        if row.problem:
            raise InputError(row.problem)
    if placeless := [row.name for row in rows if not row.has_coordinates]:
        message = f"a compendium needs peaks, but these rows give FASTA: {some_of(placeless)}."
        raise InputError(f"{message} Remove them.", sheet)
    if nameless := [row.name for row in rows if not row.factor]:
        message = f"these rows of the compendium have no factor: {some_of(nameless)}."
        raise InputError(f"{message} Fill in the column 'factor'.", sheet)
    check_size((row.factor for row in rows), "Add experiments, or set compendium to none.", sheet)
    return rows


def check_size(factors: Iterable[str], remedy: str, path: Path | None = None) -> None:
    if (count := _count(factors)) < FEWEST_FACTORS:
        raise InputError(
            f"the compendium is too small to judge by: it has {count} of the {FEWEST_FACTORS} "
            f"different factors that it takes. {remedy}",
            path,
        )


def own_compendium(datasets: Iterable[Dataset]) -> list[Dataset]:
    """The data sets that can serve, or none if their factors are too few."""
    usable = [
        d for d in datasets if d.factor and d.has_coordinates and not (d.problem or d.control)
    ]
    return usable if _count(d.factor for d in usable) >= FEWEST_FACTORS else []


def _count(factors: Iterable[str]) -> int:
    return len(set(map(factor_key, factors)))
