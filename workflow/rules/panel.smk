# From clusters to the heatmap panel and the numbers behind it.


rule signal:
    """Read one track around the aligned sites of one data set."""
    input:
        **UNNAMED,
        strands=get_track_files,
        chromosomes=CHROMOSOMES,
    output:
        table=DATASET / "panel/{track}.tsv.gz",
        digest=DATASET / "panel/.{track}.arrays",
    log:
        DATASET / "logs/signal_{track}.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("sequences", mem_mb=(600, 25), minutes=(10, 1)),
    params:
        track=get_track_facts,
        code=code_of("track_signal.py"),
    script:
        "../scripts/track_signal.py"


if INPUTS.genes:

    rule index_genes:
        """Read the genes' start sites, once for all data sets."""
        input:
            genes=local_file(INPUTS.genes),
        output:
            start_sites=OUT / "reference/start_sites.npy",
        log:
            OUT / "logs/index_genes.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("genes", mem_mb=(600, 20), minutes=(10, 0.2)),
        params:
            stamps=lambda _: stamps_of(INPUTS.genes),
            code=code_of("index_genes.py"),
        script:
            "../scripts/index_genes.py"

    rule tss_distances:
        """Find each peak's nearest transcription start site."""
        input:
            **UNNAMED,
            genes=local_file(INPUTS.genes),
            start_sites=rules.index_genes.output.start_sites,
        output:
            table=DATASET / "panel/tss.tsv",
        log:
            DATASET / "logs/tss_distances.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("sequences", mem_mb=(600, 20), minutes=(10, 0.2)),
        params:
            code=code_of("tss_distances.py"),
        script:
            "../scripts/tss_distances.py"


rule effects:
    """Set each cluster against the other peaks, in each track, TSS distance and peak strength."""
    input:
        unnamed=rules.cluster.output.unnamed,
        peaks=rules.flanks.output.table,
        digests=get_digests,
        tss=get_tss,
    output:
        table=report(
            DATASET / "effects.tsv",
            caption="../report/effects.rst",
            category="Clusters",
            subcategory="{dataset}",
            labels={"result": "Effects"},
        ),
    log:
        DATASET / "logs/effects.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("peaks", mem_mb=(500, 20), minutes=(10, 0.1)),
    params:
        columns=get_columns,
        code=code_of("effects.py"),
    script:
        "../scripts/effects.py"


rule panel:
    """Draw a row per cluster: its logo, its signal in each track and its distance to TSSs."""
    input:
        **NAMED,
        digests=get_digests,
        tss=get_tss,
    output:
        png=report(
            DATASET / "panel.png",
            caption="../report/panel.rst",
            category="Clusters",
            subcategory="{dataset}",
            labels={"result": "Panel"},
        ),
        pdf=DATASET / "panel.pdf",
        rows=DATASET / "panel/rows.tsv",
    log:
        DATASET / "logs/panel.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("sequences", "digests", mem_mb=(800, 15), minutes=(10, 0.2)),
    params:
        title=lambda wildcards: dataset_of(wildcards.dataset).title,
        columns=get_columns,
        code=code_of("panel.py"),
    script:
        "../scripts/panel.py"
