# From clusters to the heatmap panel and the numbers behind it.

# The files of a clustering that say where each site lies. Every input more slows large projects.
PLACEMENTS = {
    name: rules.cluster.output.get(name) for name in ("run", "sequences", "assignments", "clusters")
}


rule signal:
    """Read one track around the aligned sites of one data set."""
    input:
        **PLACEMENTS,
        bigwig=lambda wildcards: local_file(get_track(wildcards).source),
        chromosomes=CHROMOSOMES,
    output:
        table=DATASET / "panel/{track}.tsv.gz",
    log:
        DATASET / "logs/signal_{track}.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("sequences", mem_mb=(600, 25), minutes=(10, 1)),
    params:
        kind=get_track_kind,
        code=code_of("track_signal.py"),
    script:
        "../scripts/track_signal.py"


if INPUTS.genes:

    rule tss_distances:
        """Find each peak's nearest transcription start site."""
        input:
            **PLACEMENTS,
            genes=local_file(INPUTS.genes),
        output:
            table=DATASET / "panel/tss.tsv",
        log:
            DATASET / "logs/tss_distances.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("sequences", "genes", mem_mb=(600, 20), minutes=(10, 0.2)),
        params:
            code=code_of("tss_distances.py"),
        script:
            "../scripts/tss_distances.py"


rule panel:
    """Draw a row per cluster: its logo, its signal in each track and its distance to TSSs."""
    input:
        **PLACEMENTS,
        signals=lambda wildcards: signal_tables(wildcards.dataset),
        tss=lambda wildcards: tss_table(wildcards.dataset),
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
        **needs("sequences", "signals", mem_mb=(800, 15), minutes=(10, 0.2)),
    params:
        title=lambda wildcards: dataset_of(wildcards.dataset).title,
        columns=get_columns,
        code=code_of("panel.py"),
    script:
        "../scripts/panel.py"


TARGETS += for_each_dataset(*rules.panel.output)
TARGETS += list(filter(None, map(tss_table, INPUTS.datasets)))
