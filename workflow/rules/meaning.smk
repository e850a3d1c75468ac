# What each cluster means.


rule effects:
    """Set each cluster against the other peaks, in each track, TSS distance and peak strength."""
    input:
        assignments=rules.cluster.output.assignments,
        peaks=rules.flanks.output.table,
        signals=lambda wildcards: signal_tables(wildcards.dataset),
        tss=lambda wildcards: tss_table(wildcards.dataset),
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
        **needs("peaks", "signals", mem_mb=(500, 10), minutes=(10, 0.1)),
    params:
        columns=get_columns,
        code=code_of("effects.py"),
    script:
        "../scripts/effects.py"


TARGETS += for_each_dataset(*rules.effects.output)
