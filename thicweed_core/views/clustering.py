"""A clustering's folder, with its pictures."""

from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.base.errors import StrPath
from thicweed_core.model.merging import joins_of, write_joins
from thicweed_core.model.result import Clustering
from thicweed_core.results.clustering import clustering_outputs, clustering_record, write_tables
from thicweed_core.results.folder import recorded_inputs, recorded_source
from thicweed_core.results.guard import Writer

if TYPE_CHECKING:
    from thicweed_core.views.plots.sheet import Sheet


def write_clustering(clustering: Clustering, folder: StrPath, *, plots: bool = True) -> None:
    """Write every result file of a clustering to a folder.

    Earlier results there are replaced whole. Raises `InputError`, and changes nothing, if that
    would overwrite an input or a file that thicweed did not write.

    Args:
        clustering: What `cluster` gave. Pass it through `name_clusters` first to have labels.
        folder: Where to write. It is made if need be.
        plots: Whether to draw the pictures too.
    """
    record, is_merged = clustering_record(clustering), any(c.parts for c in clustering.clusters)
    command = "recluster" if is_merged else "cluster" if clustering.applied is None else "apply"
    writer, inputs = Writer(command, [recorded_source(record)]), recorded_inputs(record)
    with clustering_outputs(folder, writer, inputs, plots=plots).staged() as staging:
        fill_clustering(clustering, staging, plots=plots)


def fill_clustering(clustering: Clustering, staging: Path, *, plots: bool) -> None:
    write_tables(clustering, staging)
    if plots:
        draw_clusters(clustering, staging)


def draw_clusters(clustering: Clustering, folder: Path) -> None:
    write_joins(folder / "dendrogram.tsv", joins_of(clustering))
    for name, sheet in sheets_of(clustering).items():
        sheet.save([folder / f"{name}.png"])


def sheets_of(clustering: Clustering) -> dict[str, "Sheet"]:
    # matplotlib takes longer to import than a small run without pictures.
    from thicweed_core.views.plots import alignments, dendrogram, panel

    return {
        "logos": panel.panel_sheet([panel.Shown(clustering)]),
        "alignments": alignments.alignments_sheet(clustering),
        "dendrogram": dendrogram.dendrogram_sheet(clustering),
    }
