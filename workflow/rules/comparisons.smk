# What differs between the data sets that the sheet groups.

from thicweed_core.analysis.comparison.files import BEDS, FIGURES as COMPARISON_FIGURES, TABLES


rule compare:
    """Sort several data sets' peaks under one set of clusters, and test what differs."""
    input:
        results=get_compared,
    output:
        page=report(
            COMPARISON / "report.html",
            caption="../report/comparison.rst",
            category="Comparisons",
            labels={"result": "{comparison}"},
        ),
        files=[COMPARISON / name for name in TABLES | COMPARISON_FIGURES],
        beds=directory(COMPARISON / BEDS),
    log:
        COMPARISON / "logs/compare.log",
    resources:
        **needs("results", mem_mb=(1000, 40), minutes=(15, 0.5)),
    params:
        members=lambda wildcards: [
            (dataset, dataset_of(dataset).name, condition)
            for dataset, condition in COMPARISONS[wildcards.comparison].items()
        ],
        failed=lambda _: SECOND_PASS.failed,
        version=version_of("overview"),
    script:
        "../scripts/compare.py"
