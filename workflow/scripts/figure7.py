from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.model.api import recluster
from thicweed_core.paper.joined_panel import save_joined_panel
from thicweed_core.pipeline.jobs.describe import tracks_in
from thicweed_core.results.clustering import read_clustering

with run_job(snakemake) as params:
    clustering = read_clustering(Path(snakemake.input.tables[0]).parent)
    joined = recluster(clustering, max_clusters=params.clusters)
    save_joined_panel(
        name_clusters(joined, params.database, factor=params.factor),
        snakemake.output.clustering,
        title=params.title,
        tracks=tracks_in(params.columns, snakemake.input.tracks),
        genes=snakemake.input.genes or None,
        index=snakemake.input.start_sites or None,
        note=params.note,
    )
