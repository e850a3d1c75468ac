# From clusters to what they mean: names, tracks, genes, pictures and a page.


if INPUTS.genes:

    rule index_genes:
        """Read the genes' start sites, once for all data sets."""
        input:
            genes=GENES,
            changed=if_changed("index_genes"),
        output:
            start_sites=START_SITES,
        log:
            OUT / "logs/index_genes.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("genes", mem_mb=(600, 20), minutes=(10, 0.2)),
        params:
            version=version_of("reference"),
        script:
            "../scripts/index_genes.py"


PICTURES = [
    in_report(DATASET / "logos.png", "Logos"),
    in_report(DATASET / "alignments.png", "Aligned sequences"),
    in_report(DATASET / "dendrogram.png", "Dendrogram"),
    in_report(DATASET / "panel.png", "Panel"),
    *(DATASET / name for name in ("dendrogram.tsv", "panel.pdf", "panel/rows.tsv")),
]
PICTURE_NAMES = [str(Path(path).relative_to(DATASET)) for path in PICTURES]

KINDS = variants("describe", is_pictured, has_genes, is_assessed)

for name, datasets, (pictured, with_genes, assessed) in KINDS:

    rule:
        """Name one data set's clusters, read its tracks, and write its tables and its page."""
        name:
            name
        input:
            clustering=DATASET / ".clustering",
            compendium=COMPENDIUM if assessed else [],
            control=get_control if assessed else [],
            peaks=DATASET / "peaks.tsv",
            database=DATABASE,
            tracks=lambda wildcards: track_files(wildcards.dataset),
            chromosomes=if_placed(CHROMOSOMES),
            genes=GENES if with_genes else [],
            start_sites=START_SITES if with_genes else [],
            finders=lambda wildcards: in_dataset(
                wildcards.dataset, *FINDERS.results(wildcards.dataset)
            ),
            changed=if_changed(name),
        output:
            page=DATASET / "report.html",
            summary=DATASET / "summary.json",
            pictures=PICTURES if pictured else [],
            tss=DATASET / "panel/tss.tsv" if with_genes else [],
            specific=[DATASET / file for file in SPECIFIC_FILES * assessed],
            effects=in_report(DATASET / "effects.tsv", "Effects"),
            class_effects=DATASET / "class_effects.tsv",
            by_cluster=directory(DATASET / "clusters"),
            clusters=in_report(DATASET / "clusters.tsv", "Table"),
            tables=[DATASET / file for file in CLUSTERING if file != "clusters.tsv"],
        log:
            DATASET / "logs/describe.log",
        wildcard_constraints:
            dataset=datasets,
        conda:
            ENVIRONMENT
        resources:
            **needs("clustering", "compendium", mem_mb=(1000, 25), minutes=(30, 2)),
        params:
            database=hidden(PROJECT.config["motif_database"]),
            title=hidden(lambda wildcards: dataset_of(wildcards.dataset).title),
            columns=hidden(lambda wildcards: track_columns(wildcards.dataset)),
            tables=lambda wildcards: track_tables(wildcards.dataset),
            factors=hidden(get_own_factors if assessed else []),
            source=hidden(lambda wildcards: source_of(wildcards.dataset)),
            run=hidden(RUN_FACTS),
            version=version_of("describe"),
        script:
            "../scripts/describe.py"


rule signal:
    """Let a track's table be a target. `describe` writes it, as a look-up may decide the tracks."""
    input:
        summary=DATASET / "summary.json",
    output:
        table=DATASET / "panel/{track,[^/]+}.tsv.gz",
