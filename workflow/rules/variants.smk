# Genetic variants, scored against every data set.

if VARIANTS:

    rule score_variants:
        """Find the variants that touch one data set's sites, or lie in its peaks."""
        input:
            variants=VARIANTS,
            genome=GENOME,
            indexed=CHROMOSOMES,
            peaks=DATASET / "peaks.tsv",
            tables=[DATASET / file for file in CLUSTERING],
            changed=if_changed("score_variants"),
        output:
            changes=DATASET / ".variants",
        log:
            DATASET / "logs/score_variants.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("variants", mem_mb=(800, 5), minutes=(10, 0.2)),
        params:
            version=version_of("describe"),
        script:
            "../scripts/score_variants.py"

    rule variant_table:
        """Say which factors' sites each variant changes, and whether it lies in their peaks."""
        input:
            variants=VARIANTS,
            genome=GENOME,
            indexed=CHROMOSOMES,
            changes=in_every_dataset(".variants"),
            changed=if_changed("variant_table"),
        output:
            table=OUT / "variants.tsv",
        log:
            OUT / "logs/variant_table.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("changes", mem_mb=(800, 10), minutes=(15, 0.1)),
        params:
            datasets=lambda _: [
                {key: getattr(dataset_of(each), key) for key in ("name", "factor", "cell")}
                for each in INPUTS.datasets
            ],
            version=version_of("overview"),
        script:
            "../scripts/variant_table.py"
