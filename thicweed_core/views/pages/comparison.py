"""A comparison's folder, with its figure and its page."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from thicweed_core.analysis.comparison import answer
from thicweed_core.analysis.comparison.files import FIGURES, TABLES
from thicweed_core.analysis.comparison.result import Comparison, peak_classes
from thicweed_core.analysis.comparison.tables import bed_name, signal_names, write_tables
from thicweed_core.base.errors import StrPath
from thicweed_core.results.folder import REPORT
from thicweed_core.results.guard import Outputs, Writer
from thicweed_core.views.pages.digest import stored_summary
from thicweed_core.views.pages.display import Files
from thicweed_core.views.pages.render import render


def write_comparison(comparison: Comparison, folder: StrPath, *, plots: bool = True) -> None:
    """Write a comparison's tables, BED files, figure and page to a folder.

    An earlier comparison of these data sets is replaced whole. Raises `InputError`, and changes
    nothing, if that would overwrite other results or a file that thicweed did not write.

    Args:
        comparison: What `compare` gave.
        folder: Where to write. It is made if need be.
        plots: Whether to draw the figure too.
    """
    compared = [each.folder for each in comparison.experiments]
    with comparison_outputs(Path(folder), compared, plots=plots).staged() as staging:
        fill_comparison(comparison, staging, plots=plots)


def comparison_outputs(folder: Path, compared: Sequence[StrPath], *, plots: bool) -> Outputs:
    names = [*TABLES, REPORT, *(FIGURES if plots else ())]
    return Outputs(folder, names, Writer("compare", compared))


def fill_comparison(
    comparison: Comparison,
    folder: Path,
    *,
    plots: bool,
    failed: Sequence[Mapping[str, str]] = (),
    atlas: str = "",
) -> None:
    """This does not guard what the folder holds. `failed` has data sets' names and causes.

    `atlas` is the link to one, if any.
    """
    classes = list(peak_classes(comparison))
    write_tables(comparison, classes, folder)
    summaries = filter(None, (stored_summary(each.folder) for each in comparison.experiments))
    simulated, figures = any(each.simulated for each in summaries), FIGURES if plots else {}
    if plots:
        # matplotlib is slow to import.
        from thicweed_core.views.plots.comparison import comparison_sheet

        comparison_sheet(comparison, simulated=simulated).save(folder / name for name in figures)
    pictures = [folder / "comparison.png"] * plots
    render(
        folder / REPORT,
        "comparison.html",
        Files(folder, pictures),
        comparison=comparison,
        answer=answer,
        classes=[(each, folder / bed_name(each)) for each in classes],
        signals=signal_names(classes),
        pictures=pictures,
        listing=TABLES | figures,
        simulated=simulated,
        failed=failed,
        atlas=atlas,
    )
