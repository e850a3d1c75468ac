from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.pipeline.jobs import describe
from thicweed_core.results.specific import write_specific
from thicweed_core.views.pages.content import Source
from thicweed_core.views.pages.page import write_dataset_page

with run_job(snakemake):
    files, params, tss = snakemake.input, snakemake.params, snakemake.output.tss or None
    source = Source(folder=Path(snakemake.output.page).parent, **params.source)
    clustering, specific = describe.read_named(
        files.unnamed, params.database, source.factor, files.assessment
    )
    signals = describe.read_signals(params.columns, files.digests)
    if tss:
        save_tss_distances(clustering, files.genes, tss, index=files.start_sites)
    describe.save_tables(clustering, source.folder, signals, tss)
    if specific is not None:
        both = clustering.settings.reverse_complements
        write_specific(specific, source.folder, both_strands=both)
    if snakemake.output.pictures:
        describe.save_pictures(clustering, source.folder, signals, tss, params.title)
    write_dataset_page(source, describe.run_of(**params.run))
