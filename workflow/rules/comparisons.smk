# What differs between the data sets that the sheet groups.

from thicweed_core.analysis.comparison.files import BEDS, FIGURES as COMPARISON_FIGURES, TABLES


rule compare:
    """Sort several data sets' peaks under one set of clusters, and test what differs."""
    input:
        results=get_compared,
        changed=if_changed("compare"),
    output:
        page=in_report(COMPARISON / "report.html", "{comparison}", "Comparisons", "comparison"),
        files=[COMPARISON / name for name in TABLES | COMPARISON_FIGURES],
        beds=directory(COMPARISON / BEDS),
    log:
        COMPARISON / "logs/compare.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("results", mem_mb=(1000, 40), minutes=(15, 0.5)),
    params:
        members=hidden(get_members),
        failed=hidden(RUN.failed),
        version=version_of("overview"),
    script:
        "../scripts/compare.py"
