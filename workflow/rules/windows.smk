# From peaks to sequence windows, and the controls that they are set against.


rule index_genome:
    """Index the genome in the cache, and refuse local tracks of another assembly before any work."""
    input:
        genome=GENOME,
        changed=if_changed("index_genome"),
    output:
        chromosomes=CHROMOSOMES,
    log:
        OUT / "logs/index_genome.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("genome", mem_mb=1000, minutes=(10, 0.02)),  # a 2bit chromosome is unpacked whole
    params:
        checks=[each for track in INPUTS.tracks for each in track.sources if not is_remote(each)],
        version=version_of("reference"),
    script:
        "../scripts/index_genome.py"


rule refuse_dataset:
    """Fail in place of a data set whose row is wrong, so that the others go on."""
    input:
        changed=if_changed("refuse_dataset"),
    output:
        never=DATASET / "refused",
    log:
        DATASET / "logs/refuse_dataset.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    params:
        problem=lambda wildcards: INPUTS.datasets[wildcards.dataset].problem,
    script:
        "../scripts/refuse_dataset.py"


for name, datasets, (drawn,) in variants("flanks", draws_controls):

    rule:
        """Cut a window around each summit, account for every peak, and draw controls like them."""
        name:
            name
        input:
            peaks=get_peaks,
            genome=if_placed(GENOME),
            blacklist=if_placed(BLACKLIST),
            indexed=if_placed(CHROMOSOMES),
            changed=if_changed(name),
        output:
            fasta=DATASET / "flanks.fa",
            table=DATASET / "peaks.tsv",
            repeats=DATASET / "flanks.in_repeats.fa",
            controls=DATASET / "controls.fa" if drawn else [],
        log:
            DATASET / "logs/flanks.log",
        wildcard_constraints:
            dataset=datasets,
        conda:
            ENVIRONMENT
        resources:
            **needs("peaks", mem_mb=(900, 80), minutes=(15, 1)),
        params:
            settings=asdict(PROJECT.flank_settings),
            names=get_peak_names,
            seed=PROJECT.cluster_settings.seed if drawn else None,
            version=version_of("flanks"),
        script:
            "../scripts/flanks.py"


if INPUTS.control_source and not INPUTS.control_is_fasta:

    FOR_PEAKS_ONLY = ("strongest", "region_columns", "summit_column", "strength_column")

    rule control_windows:
        """Cut a window from each of the user's own control regions, as from a peak."""
        input:
            peaks=[local_file(INPUTS.control)],
            genome=GENOME,
            blacklist=BLACKLIST,
            indexed=CHROMOSOMES,
            changed=if_changed("control_windows"),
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
            version=version_of("flanks"),
        script:
            "../scripts/flanks.py"
