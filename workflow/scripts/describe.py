from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.analysis.grammar.api import with_grammar
from thicweed_core.annotation.sites import check_assembly
from thicweed_core.annotation.specific.assessment import assess
from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.motifs.database import load_database
from thicweed_core.pipeline.jobs import describe
from thicweed_core.results.private import read_private
from thicweed_core.results.specific import write_specific
from thicweed_core.sequences.index import read_lengths
from thicweed_core.sequences.strengths import strengths_in
from thicweed_core.views.pages.content import Source
from thicweed_core.views.pages.page import write_dataset_page

with run_job(snakemake) as params:
    files, tss = snakemake.input, snakemake.output.tss or None
    source = Source(folder=Path(snakemake.output.page).parent, **params.source)
    for path in files.tracks:
        check_assembly(path, read_lengths(files.chromosomes))
    found, assessed = read_private(files.clustering), None
    strengths = strengths_in([Path(files.peaks)], found.sequences.ids)
    if files.compendium:
        compendium, control = read_private(files.compendium), next(iter(files.control), None)
        assessed = assess(found, compendium, params.factors, control, strengths)
    database = load_database(params.database)
    clustering, specific = describe.with_names(found, database, source.factor, assessed)
    clustering = with_grammar(clustering, database, strengths=strengths)
    tracks = describe.tracks_in(params.columns, files.tracks)
    signals = describe.save_signals(found, tracks, [source.folder / t for t in params.tables])
    if tss:
        save_tss_distances(clustering, files.genes, tss, index=files.start_sites)
    describe.save_tables(clustering, source.folder, signals, tss)
    if specific is not None:
        both = clustering.settings.reverse_complements
        write_specific(specific, source.folder, both_strands=both)
    if snakemake.output.pictures:
        describe.save_pictures(clustering, source.folder, signals, tss, params.title)
    write_dataset_page(source, describe.run_of(**params.run))
