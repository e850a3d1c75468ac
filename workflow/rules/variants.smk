# Genetic variants, scored against every data set.

if VARIANTS:

    rule variant_table:
        """Say which factor's site each variant makes or breaks, and whose peaks it lies in."""
        input:
            variants=VARIANTS,
            genome=GENOME,
            indexed=CHROMOSOMES,
            models=in_datasets(INPUTS.datasets, "model.npz"),
            others=in_datasets(INPUTS.datasets, "peaks.tsv", "summary.json"),
            families=OUT / "atlas.tsv",
            changed=if_changed("variant_table"),
        output:
            OUT / "verdicts.tsv",
            OUT / "variants.tsv",
            OUT / "variants.html",
        log:
            OUT / "logs/variant_table.log",
        conda:
            ENVIRONMENT
        threads: 4
        resources:
            **needs(
                "variants",
                mem_mb=(800 + 5 * len(INPUTS.datasets), 2),
                minutes=(15, 0.05 * len(INPUTS.datasets)),
            ),
        params:
            version=version_of("overview"),
        script:
            "../scripts/variant_table.py"
