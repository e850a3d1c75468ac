# From peaks to sequence windows.


rule index_genome:
    """Unpack and index the genome in the cache, which other projects may be using too."""
    input:
        genome=local_file(INPUTS.genome),
    output:
        chromosomes=OUT / "reference/chromosomes.tsv",
    log:
        OUT / "logs/index_genome.log",
    conda:
        ENVIRONMENT
    params:
        code=code_of("index_genome.py"),
    script:
        "../scripts/index_genome.py"


rule flanks:
    """Cut a window around each summit, and record what became of every peak."""
    input:
        peaks=get_peaks,
        genome=local_file(INPUTS.genome),
        indexed=rules.index_genome.output.chromosomes,
    output:
        fasta=DATASET / "flanks.fa",
        table=DATASET / "peaks.tsv",
    log:
        DATASET / "logs/flanks.log",
    conda:
        ENVIRONMENT
    params:
        settings=asdict(PROJECT.flank_settings),
        code=code_of("flanks.py"),
    script:
        "../scripts/flanks.py"


TARGETS += for_each_dataset(*rules.flanks.output)
