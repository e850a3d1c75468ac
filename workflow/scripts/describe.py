from pathlib import Path

from thicweed_core.running.job import run_job
from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.report.content import Source
from thicweed_core.report.page import write_dataset_page
from thicweed_core.stages import describe
from thicweed_core.stores.specific import write_specific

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
