# From clusters to what they mean: names, tracks, genes, pictures and a page.


rule signal:
    """Read one track around the aligned sites of one data set."""
    input:
        unnamed=DATASET / ".unnamed",
        strands=get_track_files,
        chromosomes=CHROMOSOMES,
    output:
        table=DATASET / "panel/{track}.tsv.gz",
        digest=DATASET / "panel/.{track}.arrays",
    log:
        DATASET / "logs/signal_{track}.log",
    resources:
        **needs("unnamed", mem_mb=(600, 25), minutes=(10, 1)),
    params:
        kind=get_track_kind,
        version=version_of("signal"),
    script:
        "../scripts/track_signal.py"


if INPUTS.genes:

    rule index_genes:
        """Read the genes' start sites, once for all data sets."""
        input:
            genes=GENES,
        output:
            start_sites=START_SITES,
        log:
            OUT / "logs/index_genes.log",
        resources:
            **needs("genes", mem_mb=(600, 20), minutes=(10, 0.2)),
        params:
            version=version_of("reference"),
        script:
            "../scripts/index_genes.py"


PICTURES = [
    in_report("logos.png", "Logos"),
    in_report("alignments.png", "Aligned sequences"),
    in_report("dendrogram.png", "Dendrogram"),
    in_report("panel.png", "Panel"),
    *(DATASET / name for name in ("dendrogram.tsv", "panel.pdf", "panel/rows.tsv")),
]
PICTURE_NAMES = [str(Path(path).relative_to(DATASET)) for path in PICTURES]

KINDS = variants("describe", is_pictured, has_genes, is_assessed)

for name, datasets, (pictured, with_genes, assessed) in KINDS:

    rule:
        """Name one data set's clusters, and write its tables, its pictures and its page."""
        name:
            name
        input:
            unnamed=DATASET / ".unnamed",
            assessment=get_assessment,
            peaks=DATASET / "peaks.tsv",
            database=DATABASE_FILE or [],
            digests=get_digests,
            genes=GENES if with_genes else [],
            start_sites=START_SITES if with_genes else [],
            finders=lambda wildcards: in_dataset(
                wildcards.dataset, *FINDERS.results(wildcards.dataset)
            ),
        output:
            page=DATASET / "report.html",
            summary=DATASET / "summary.json",
            pictures=PICTURES if pictured else [],
            tss=DATASET / "panel/tss.tsv" if with_genes else [],
            specific=[DATASET / file for file in SPECIFIC_FILES * assessed],
            effects=in_report("effects.tsv", "Effects"),
            by_cluster=directory(DATASET / "clusters"),
            clusters=in_report("clusters.tsv", "Table"),
            tables=[DATASET / file for file in CLUSTERING if file != "clusters.tsv"],
        log:
            DATASET / "logs/describe.log",
        wildcard_constraints:
            dataset=datasets,
        resources:
            **needs("unnamed", mem_mb=(800, 25), minutes=(15, 0.5)),
        params:
            database=PROJECT.config["motif_database"],
            title=lambda wildcards: dataset_of(wildcards.dataset).title,
            columns=get_columns,
            source=lambda wildcards: source_of(wildcards.dataset),
            run=RUN_FACTS,
            version=version_of("describe"),
        script:
            "../scripts/describe.py"


rule pictures:
    """Draw the pictures of a data set that the config leaves without, if one is a target."""
    input:
        unnamed=DATASET / ".unnamed",
        assessment=get_assessment,
        summary=DATASET / "summary.json",
        database=DATABASE_FILE or [],
        digests=get_digests,
        tss=lambda wildcards: in_dataset(wildcards.dataset, *tss_names(wildcards.dataset)),
    output:
        PICTURES,
    log:
        DATASET / "logs/pictures.log",
    wildcard_constraints:
        dataset=matching(lambda dataset: not is_pictured(dataset)),
    resources:
        **needs("unnamed", mem_mb=(800, 25), minutes=(15, 0.5)),
    params:
        database=PROJECT.config["motif_database"],
        factor=get_factor,
        title=lambda wildcards: dataset_of(wildcards.dataset).title,
        columns=get_columns,
        version=version_of("describe"),
    script:
        "../scripts/pictures.py"
