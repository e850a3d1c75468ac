# The figures of the THiCweed papers. Each rule is a target of its own: snakemake figure4


include: "figures_common.smk"


rule figure2_scores:
    """Score every method on the simulated files of one size and one value of c."""
    input:
        changed=if_changed("figure2_scores"),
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
        version=version_of("figures"),
    script:
        "../scripts/figure2_scores.py"


rule figure2:
    """Draw each method's accuracy on the paper's synthetic benchmark."""
    input:
        scores=expand(
            rules.figure2_scores.output, sequences=FIGURES.size.counts, dirichlet=DIRICHLETS
        ),
        changed=if_changed("figure2"),
    output:
        **figure_files("figure2"),
    log:
        OUT / "logs/figure2.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=800, minutes=10),
    params:
        **figure_params("figure2"),
        seed=PROJECT.cluster_settings.seed,
    script:
        "../scripts/figure2.py"


if FIGURES.datasets["figure3"]:

    rule figure3:
        """Time every method on simulated sequences and on samples of the data sets."""
        input:
            sampled=shown_in("figure3", "flanks.fa"),
            datasets=shown_in("figure3_clusters", "flanks.fa"),
            changed=if_changed("figure3"),
        output:
            **figure_files("figure3"),
        log:
            OUT / "logs/figure3.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("datasets", mem_mb=2000, minutes=(60, 2)),
        params:
            **figure_params("figure3"),
            timed=names_in("figure3_clusters"),
            size=PROJECT.config["benchmark_size"],
            settings=asdict(PROJECT.cluster_settings),
            streme=STREME,
        script:
            "../scripts/figure3.py"


if FIGURES.datasets["figure4"]:

    rule figure4:
        """Draw the motifs that recur, and how common each is in every data set."""
        input:
            records=shown_in("figure4", "run.json"),
            tables=shown_in("figure4", *CATALOGUED),
            controls=controls_of(FIGURES.datasets["figure4"]),
            changed=if_changed("figure4"),
        output:
            **figure_files("figure4"),
        log:
            OUT / "logs/figure4.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1500 + len(INPUTS.datasets), minutes=10 + len(INPUTS.datasets) / 20),
        params:
            **figure_params("figure4"),
            controlled=which_controlled(FIGURES.datasets["figure4"]),
        script:
            "../scripts/figure4.py"


if FIGURES.datasets["figure5"]:

    rule figure5:
        """Draw a few data sets' clusters side by side."""
        input:
            tables=shown_in("figure5", *OUTLINE),
            changed=if_changed("figure5"),
        output:
            **figure_files("figure5"),
        log:
            OUT / "logs/figure5.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1500, minutes=10),
        params:
            **figure_params("figure5"),
        script:
            "../scripts/figure5.py"


if CHECKED := FIGURES.datasets["canonical_check"]:

    rule canonical_check:
        """Scan each data set for its factor's known motif, inside and outside its clusters."""
        input:
            tables=shown_in("canonical_check", *READ_BACK),
            labels=lambda _: await_lookups(s for d in INPUTS.datasets for s in INPUTS.unlabelled(d)),
            database=DATABASE,
            changed=if_changed("canonical_check"),
        output:
            **figure_files("canonical_check"),
        log:
            OUT / "logs/canonical_check.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1500, minutes=10 + len(INPUTS.datasets) / 10),
        params:
            **figure_params("canonical_check"),
            factors=hidden(lambda _: [dataset_of(each).factor for each in CHECKED]),
            database=hidden(PROJECT.config["motif_database"]),
        script:
            "../scripts/canonical_check.py"


if FIGURES.datasets["figure6"]:
    COMPARED = FINDERS.motif_files(*FIGURES.datasets["figure6"], otherwise=LABELS)

    rule figure6:
        """Draw one data set's clusters beside the motifs of other finders."""
        input:
            tables=shown_in("figure6", *OUTLINE),
            motifs=list(COMPARED.values()),
            database=DATABASE,
            changed=if_changed("figure6"),
        output:
            **figure_files("figure6"),
        log:
            OUT / "logs/figure6.log",
        conda:
            ENVIRONMENT
        resources:
            **needs(mem_mb=1500, minutes=10),
        params:
            **figure_params("figure6"),
            labels=hidden(list(COMPARED)),
            database=hidden(PROJECT.config["motif_database"]),
        script:
            "../scripts/figure6.py"


if FIGURES.datasets["figure7"]:
    (JOINED,) = FIGURES.datasets["figure7"]

    rule figure7:
        """Join one data set's clusters down to a few, and draw their panel."""
        input:
            tables=shown_in("figure7", *READ_BACK),
            tracks=lambda _: track_files(JOINED),
            genes=GENES if has_genes(JOINED) else [],
            start_sites=START_SITES if has_genes(JOINED) else [],
            database=DATABASE,
            changed=if_changed("figure7"),
        output:
            **figure_files("figure7"),
            clustering=directory(OUT / "figures/figure7"),
        log:
            OUT / "logs/figure7.log",
        conda:
            ENVIRONMENT
        resources:
            **needs("tables", mem_mb=(1500, 15), minutes=(20, 1)),
        params:
            **figure_params("figure7"),
            title=hidden(lambda _: dataset_of(JOINED).title),
            columns=hidden(lambda _: track_columns(JOINED)),
            factor=hidden(lambda _: dataset_of(JOINED).factor),
            clusters=PROJECT.config["figure7_clusters"],
            database=hidden(PROJECT.config["motif_database"]),
        script:
            "../scripts/figure7.py"
