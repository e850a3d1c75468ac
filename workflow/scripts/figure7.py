from itertools import islice
from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.annotation.tracks import Track
from thicweed_core.model.api import recluster
from thicweed_core.paper.joined_panel import save_joined_panel
from thicweed_core.results.clustering import read_clustering

with run_job(snakemake):
    clustering = read_clustering(Path(snakemake.input.tables[0]).parent)
    files = iter(snakemake.input.tracks)
    joined = recluster(clustering, max_clusters=snakemake.params.clusters)
    save_joined_panel(
        name_clusters(joined, snakemake.params.database, factor=snakemake.params.factor),
        snakemake.output.clustering,
        title=snakemake.params.title,
        tracks=[Track(name, kind, *islice(files, n)) for name, kind, n in snakemake.params.columns],
        genes=snakemake.input.genes or None,
        index=snakemake.input.start_sites or None,
        unmerged=clustering,
        note=snakemake.params.note,
    )
