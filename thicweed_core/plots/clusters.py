"""The pictures that every clustering gets."""

from pathlib import Path

from thicweed_core.clustering.result import Clustering
from thicweed_core.meaning.dendrogram import joins_of, write_joins
from thicweed_core.plots.alignments import draw_alignments
from thicweed_core.plots.dendrogram import draw_dendrogram
from thicweed_core.plots.logo import draw_logos


def draw_clusters(clustering: Clustering, folder: Path) -> None:
    draw_logos(clustering, folder / "logos.png")
    draw_alignments(clustering, folder / "alignments.png")
    joins = joins_of(clustering)
    write_joins(folder / "dendrogram.tsv", joins)
    draw_dendrogram(clustering, joins, folder / "dendrogram.png")
