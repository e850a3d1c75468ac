# Second opinions from POSMO, HMS and FCmotif, and one yardstick for all finders.

from thicweed_core.finders.settings import LABELS
from thicweed_core.results.finding import finding_files

FINDER_THREADS = 1 if PROJECT.simulated else 4  # small jobs are mostly start-up
FOUND = DATASET / "finders"
OTHERS = "Other finders"


for method, label in LABELS.items():

    rule:
        """Cut the windows that one finder needs, run it, and name its motifs."""
        name:
            f"find_{method}"
        input:
            peaks=lambda wildcards: FINDERS.peak_files(wildcards.dataset),
            control=lambda wildcards, own=(method,): FINDERS.control_files(wildcards.dataset, own),
            database=DATABASE,
            labels=await_labels,
            changed=if_changed(f"find_{method}"),
        output:
            [FOUND / method / name for name in finding_files(method)[:-1]],
            logos=in_report(FOUND / method / "logos.png", f"{label} motifs", OTHERS, "finder"),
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
            database=hidden(PROJECT.config["motif_database"]),
            factor=hidden(get_factor),
            version=version_of("finders"),
        script:
            "../scripts/find.py"


rule enrichment:
    """Train every finder on half the peaks, and score its motifs on the other half."""
    input:
        peaks=lambda wildcards: FINDERS.peak_files(wildcards.dataset),
        control=lambda wildcards: FINDERS.control_files(wildcards.dataset, FINDERS.methods),
        outside=lambda wildcards: list(FINDERS.outside.get(wildcards.dataset, {}).values()),
        changed=if_changed("enrichment"),
    output:
        picture=in_report(FOUND / "enrichment.png", "Enrichment", OTHERS),
        table=FOUND / "enrichment.tsv",
        curves=FOUND / "enrichment_curves.tsv",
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
        labels=hidden(lambda wildcards: list(FINDERS.outside.get(wildcards.dataset, {}))),
        repeats=FINDERS.repeats,
        title=hidden(lambda wildcards: INPUTS.datasets[wildcards.dataset].name),
        version=version_of("finders"),
    script:
        "../scripts/enrichment.py"


rule cluster_dependencies:
    """Map which positions depend on each other in each of THiCweed's clusters."""
    input:
        clustering=DATASET / ".clustering",
        database=DATABASE,
        labels=await_labels,
        changed=if_changed("cluster_dependencies"),
    output:
        picture=in_report(FOUND / "cluster_dependencies.png", "Dependent positions", OTHERS),
        table=FOUND / "cluster_dependencies.tsv",
    log:
        DATASET / "logs/cluster_dependencies.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("clustering", mem_mb=(800, 20), minutes=10),
    params:
        database=hidden(PROJECT.config["motif_database"]),
        factor=hidden(get_factor),
        version=version_of("finders"),
    script:
        "../scripts/cluster_dependencies.py"
