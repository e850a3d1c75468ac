# The figures of the THiCweed papers. Each rule is a target of its own: snakemake figure4


include: "figures_common.smk"


rule figure2_scores:
    """Score every method on the simulated files of one size and one value of c."""
    output:
        table=OUT / "figures/figure2/{sequences}_sequences_c{dirichlet}.tsv",
    log:
        OUT / "logs/figure2_{sequences}_sequences_c{dirichlet}.log",
    wildcard_constraints:
        sequences=r"[1-9]\d*",
        dirichlet=r"0\.[1-9]",
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        **needs(mem_mb=2000, minutes=6 * FIGURES.size.files),
    params:
        files=FIGURES.size.files,
        seed=PROJECT.cluster_settings.seed,
        streme=STREME,
        code=code_of("figure2_scores.py"),
    script:
        "../scripts/figure2_scores.py"


rule figure2:
    """Draw each method's accuracy on the paper's synthetic benchmark."""
    input:
        scores=expand(
            rules.figure2_scores.output, sequences=FIGURES.size.counts, dirichlet=DIRICHLETS
        ),
    output:
        **figure_files("figure2"),
    log:
        OUT / "logs/figure2.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=800, minutes=10),
    params:
        seed=PROJECT.cluster_settings.seed,
        caption=FIGURE_CAPTIONS["figure2"][1],
        code=code_of("figure2.py"),
    script:
        "../scripts/figure2.py"


if FIGURES.datasets["figure3"]:

    rule figure3:
        """Time every method on simulated sequences and on samples of the data sets."""
        input:
            sampled=shown_in("figure3", "flanks.fa"),
            datasets=shown_in("figure3_clusters", "flanks.fa"),
        output:
            **figure_files("figure3"),
        log:
            OUT / "logs/figure3.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("datasets", mem_mb=2000, minutes=(60, 2)),
        params:
            sampled=names_in("figure3"),
            names=names_in("figure3_clusters"),
            size=PROJECT.config["benchmark_size"],
            settings=asdict(PROJECT.cluster_settings),
            streme=STREME,
            origin=FIGURES.origin,
            caption=FIGURE_CAPTIONS["figure3"][1],
            code=code_of("figure3.py"),
        script:
            "../scripts/figure3.py"


if FIGURES.datasets["figure4"]:

    rule figure4:
        """Group the clusters of all data sets into families, and draw those that recur."""
        input:
            runs=shown_in("figure4", "run.json"),
        output:
            **figure_files("figure4"),
        log:
            OUT / "logs/figure4.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1500 + len(INPUTS.datasets), minutes=10 + len(INPUTS.datasets) / 20),
        params:
            names=names_in("figure4"),
            note=FIGURES.origin,
            caption=FIGURE_CAPTIONS["figure4"][1],
            code=code_of("figure4.py"),
        script:
            "../scripts/figure4.py"

    rule canonical_check:
        """Scan each data set for its factor's known motif, inside and outside its clusters."""
        input:
            runs=shown_in("canonical_check", "run.json"),
            labels=lambda _: await_lookups(s for d in INPUTS.datasets for s in INPUTS.unlabelled(d)),
            database=DATABASE_FILE or [],
        output:
            **figure_files("canonical_check"),
        log:
            OUT / "logs/canonical_check.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1500, minutes=10 + len(INPUTS.datasets) / 10),
        params:
            names=names_in("canonical_check"),
            factors=lambda _: [dataset_of(d).factor for d in FIGURES.datasets["canonical_check"]],
            database=PROJECT.config["motif_database"],
            note=FIGURES.origin,
            caption=FIGURE_CAPTIONS["canonical_check"][1],
            code=code_of("canonical_check.py"),
        script:
            "../scripts/canonical_check.py"


if FIGURES.datasets["figure5"]:

    rule figure5:
        """Draw the clusters of several data sets side by side."""
        input:
            runs=shown_in("figure5", "run.json"),
        output:
            **figure_files("figure5"),
        log:
            OUT / "logs/figure5.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1000 + 100 * len(FIGURES.datasets["figure5"]), minutes=10),
        params:
            names=names_in("figure5"),
            note=FIGURES.origin,
            caption=FIGURE_CAPTIONS["figure5"][1],
            code=code_of("figure5.py"),
        script:
            "../scripts/figure5.py"


if FIGURES.datasets["figure6"]:
    COMPARED = compared_files(*FIGURES.datasets["figure6"])

    rule figure6:
        """Draw one data set's clusters beside the motifs of other finders."""
        input:
            runs=shown_in("figure6", "run.json"),
            motifs=list(COMPARED.values()),
            database=DATABASE_FILE or [],
        output:
            **figure_files("figure6"),
        log:
            OUT / "logs/figure6.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1500, minutes=10),
        params:
            names=names_in("figure6"),
            labels=lambda _: list(COMPARED),
            database=PROJECT.config["motif_database"],
            note=FIGURES.origin,
            caption=FIGURE_CAPTIONS["figure6"][1],
            stamps=lambda _: stamps_of(*outside_files(*FIGURES.datasets["figure6"])),
            code=code_of("figure6.py"),
        script:
            "../scripts/figure6.py"


if FIGURES.datasets["figure7"]:
    (JOINED,) = FIGURES.datasets["figure7"]

    rule figure7:
        """Join one data set's clusters down to a few, and draw their panel."""
        input:
            runs=shown_in("figure7", "run.json"),
            # The signal rule has checked each track's assembly.
            signals=lambda _: in_dataset(JOINED, *signal_names(JOINED)),
            tracks=lambda _: track_files(JOINED),
            genes=local_file(INPUTS.genes) if tss_names(JOINED) else [],
            start_sites=rules.index_genes.output.start_sites if tss_names(JOINED) else [],
            database=DATABASE_FILE or [],
        output:
            **figure_files("figure7"),
            clustering=directory(OUT / "figures/figure7"),
        log:
            OUT / "logs/figure7.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("signals", mem_mb=(1500, 15), minutes=(20, 1)),
        params:
            title=lambda _: dataset_of(JOINED).title,
            columns=lambda _: joined_columns(JOINED),
            factor=lambda _: dataset_of(JOINED).factor,
            clusters=PROJECT.config["figure7_clusters"],
            database=PROJECT.config["motif_database"],
            note=FIGURES.origin,
            caption=FIGURE_CAPTIONS["figure7"][1],
            code=code_of("figure7.py"),
        script:
            "../scripts/figure7.py"
