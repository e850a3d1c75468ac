# Second opinions from POSMO, HMS and FCmotif, and one yardstick for all finders.

from thicweed_core.project.finder_plan import COMMON_FILES, OWN_FILES
from thicweed_core.finders.settings import LABELS

FINDER_THREADS = 1 if PROJECT.simulated else 4  # small jobs are mostly start-up
IN_REPORT = {"category": "Other finders", "subcategory": "{dataset}"}


for method in OWN_FILES:

    rule:
        """Cut the windows that one finder needs, run it, and name its motifs."""
        name:
            f"find_{method}"
        input:
            peaks=lambda wildcards: FINDERS.peak_files(wildcards.dataset),
            control=lambda wildcards, own=(method,): FINDERS.control_files(wildcards.dataset, own),
            database=DATABASE_FILE or [],
            labels=await_labels,
        output:
            [DATASET / "finders" / method / name for name in COMMON_FILES + OWN_FILES[method]],
            logos=report(
                DATASET / "finders" / method / "logos.png",
                caption="../report/finder.rst",
                labels={"figure": f"{LABELS[method]} motifs"},
                **IN_REPORT,
            ),
        log:
            DATASET / f"logs/find_{method}.log",
        benchmark:
            DATASET / f"logs/find_{method}.benchmark.tsv"
        conda:
            ENVIRONMENT
        threads: 1 if method == "posmo" else FINDER_THREADS
        resources:
            **needs(mem_mb=2500, minutes=20),
        params:
            searches=FINDERS.searches([method]),
            database=PROJECT.config["motif_database"],
            factor=lambda wildcards: dataset_of(wildcards.dataset).factor,
            stamps=lambda _: stamps_of(DATABASE_FILE),
            code=code_of("find.py"),
        script:
            "../scripts/find.py"


rule enrichment:
    """Train every finder on half the peaks, and score its motifs on the other half."""
    input:
        peaks=lambda wildcards: FINDERS.peak_files(wildcards.dataset),
        control=lambda wildcards: FINDERS.control_files(wildcards.dataset, FINDERS.methods),
        outside=lambda wildcards: list(FINDERS.outside.get(wildcards.dataset, {}).values()),
    output:
        picture=report(
            DATASET / "finders/enrichment.png",
            caption="../report/enrichment.rst",
            labels={"figure": "Enrichment"},
            **IN_REPORT,
        ),
        table=DATASET / "finders/enrichment.tsv",
        curves=DATASET / "finders/enrichment_curves.tsv",
    log:
        DATASET / "logs/enrichment.log",
    benchmark:
        DATASET / "logs/enrichment.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: FINDER_THREADS
    resources:
        **needs(mem_mb=3000, minutes=20 * FINDERS.repeats),
    params:
        searches=FINDERS.searches(FINDERS.methods),
        clustering=asdict(PROJECT.cluster_settings) | {"partners": False},
        outside=lambda wildcards: FINDERS.outside.get(wildcards.dataset, {}),
        repeats=FINDERS.repeats,
        title=lambda wildcards: INPUTS.datasets[wildcards.dataset].name,
        stamps=lambda wildcards: stamps_of(*FINDERS.outside.get(wildcards.dataset, {}).values()),
        code=code_of("enrichment.py"),
    script:
        "../scripts/enrichment.py"


rule cluster_dependencies:
    """Map which positions depend on each other in each of THiCweed's clusters."""
    input:
        **NAMED,
    output:
        picture=report(
            DATASET / "finders/cluster_dependencies.png",
            caption="../report/dependencies.rst",
            labels={"figure": "Dependent positions in the clusters"},
            **IN_REPORT,
        ),
        table=DATASET / "finders/cluster_dependencies.tsv",
    log:
        DATASET / "logs/cluster_dependencies.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("sequences", mem_mb=(500, 20), minutes=10),
    params:
        code=code_of("cluster_dependencies.py"),
    script:
        "../scripts/cluster_dependencies.py"
