# From windows to clusters.


rule cluster:
    """Cluster one data set's windows by sequence architecture."""
    input:
        fasta=DATASET / "flanks.fa",
        repeats=DATASET / "flanks.in_repeats.fa",
        control=get_control,
        changed=if_changed("cluster"),
    output:
        clustering=DATASET / ".clustering",
    log:
        DATASET / "logs/cluster.log",
    benchmark:
        DATASET / "logs/cluster.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        **needs("fasta", "control", mem_mb=(800, 25), minutes=(15, 1)),
    params:
        settings=asdict(PROJECT.cluster_settings),
        drawn=lambda wildcards: draws_controls(wildcards.dataset),
        against=get_control_name,
        version=version_of("cluster"),
    script:
        "../scripts/cluster.py"
