# From peaks to sequence windows.


rule index_genome:
    """Index the genome in the cache, and refuse local tracks of another assembly before any work."""
    input:
        genome=local_file(INPUTS.genome),
    output:
        chromosomes=CHROMOSOMES,
    log:
        OUT / "logs/index_genome.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("genome", mem_mb=500, minutes=(10, 0.02)),
    params:
        code=code_of("index_genome.py"),
    script:
        "../scripts/index_genome.py"


rule refuse_dataset:
    """Fail in place of a data set whose row is wrong, so that the others go on."""
    output:
        never=DATASET / "refused",
    log:
        DATASET / "logs/refuse_dataset.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=300, minutes=5),
    params:
        problem=lambda wildcards: INPUTS.datasets[wildcards.dataset].problem,
    script:
        "../scripts/refuse_dataset.py"


rule flanks:
    """Cut a window around each summit, and record what became of every peak."""
    input:
        unpack(peak_inputs),
    output:
        fasta=DATASET / "flanks.fa",
        table=DATASET / "peaks.tsv",
    log:
        DATASET / "logs/flanks.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("peaks", mem_mb=(600, 80), minutes=(10, 1)),
    params:
        settings=asdict(PROJECT.flank_settings),
        code=code_of("flanks.py"),
    script:
        "../scripts/flanks.py"


TARGETS += for_each_dataset(*rules.flanks.output)
