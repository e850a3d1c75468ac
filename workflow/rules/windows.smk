# From peaks to sequence windows, and the controls that they are set against.


rule index_genome:
    """Index the genome in the cache, and refuse local tracks of another assembly before any work."""
    input:
        genome=GENOME,
    output:
        chromosomes=CHROMOSOMES,
    log:
        OUT / "logs/index_genome.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("genome", mem_mb=500, minutes=(10, 0.02)),
    params:
        tracks=get_local_tracks,
        stamps=lambda _: stamps_of(INPUTS.genome),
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
        unpack(get_peak_inputs),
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
        stamps=get_peak_stamps,
        code=code_of("flanks.py"),
    script:
        "../scripts/flanks.py"


rule controls:
    """Draw sequences from the genome that are like one data set's windows, but hold no peak."""
    input:
        fasta=rules.flanks.output.fasta,
        table=rules.flanks.output.table,
        genome=GENOME,
        blacklist=BLACKLIST,
    output:
        fasta=DATASET / "controls.fa",
    log:
        DATASET / "logs/controls.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("fasta", mem_mb=(900, 10), minutes=10),
    params:
        settings=asdict(PROJECT.flank_settings),
        seed=PROJECT.cluster_settings.seed,
        stamps=stamps_of(INPUTS.genome, INPUTS.blacklist),
        code=code_of("controls.py"),
    script:
        "../scripts/controls.py"


if INPUTS.control_source and not INPUTS.control_is_fasta:

    FOR_PEAKS_ONLY = ("strongest", "region_columns", "summit_column", "strength_column")

    rule control_windows:
        """Cut a window from each of the user's own control regions, as from a peak."""
        input:
            peaks=[local_file(INPUTS.control)],
            genome=GENOME,
            blacklist=BLACKLIST,
            indexed=CHROMOSOMES,
        output:
            fasta=OUT / "reference/controls.fa",
            table=OUT / "reference/controls.peaks.tsv",
        log:
            OUT / "logs/control_windows.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("peaks", mem_mb=(600, 80), minutes=(10, 1)),
        params:
            settings=asdict(PROJECT.flank_settings) | dict.fromkeys(FOR_PEAKS_ONLY),
            stamps=lambda _: stamps_of(INPUTS.control, INPUTS.genome, INPUTS.blacklist),
            code=code_of("flanks.py"),
        script:
            "../scripts/flanks.py"
