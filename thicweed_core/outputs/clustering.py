"""A clustering's folder, with its pictures."""

from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.clustering.dendrogram import joins_of, write_joins
from thicweed_core.clustering.result import Clustering
from thicweed_core.stores.clustering import OPTIONAL, clustering_record, write_tables
from thicweed_core.stores.folder import result_folder


def write_clustering(clustering: Clustering, folder: StrPath, *, plots: bool = True) -> None:
    """Write every result file. run.json comes last, so a folder that has one is complete."""
    with result_folder(folder, clustering_record(clustering), OPTIONAL) as filled:
        write_tables(clustering, filled)
        if plots:
            draw_clusters(clustering, filled)


def draw_clusters(clustering: Clustering, folder: Path) -> None:
    # matplotlib takes longer to import than a small run without pictures.
    from thicweed_core.plots.alignments import draw_alignments
    from thicweed_core.plots.dendrogram import draw_dendrogram
    from thicweed_core.plots.logo import draw_logos

    draw_logos(clustering, folder / "logos.png")
    draw_alignments(clustering, folder / "alignments.png")
    joins = joins_of(clustering)
    write_joins(folder / "dendrogram.tsv", joins)
    draw_dendrogram(clustering, joins, folder / "dendrogram.png")
