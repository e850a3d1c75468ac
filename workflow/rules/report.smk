# A page for each data set, the atlas of all, and the report.


include: "report_common.smk"


report: "../report/workflow.rst"


rule dataset_page:
    """Gather one data set's results on a page, and sum them up for the atlas."""
    input:
        run=rules.name_clusters.output.run,
        effects=rules.effects.output.table,
        signals=get_signals,
        others=get_shown,
    output:
        page=DATASET / "report.html",
        summary=DATASET / "summary.json",
    log:
        DATASET / "logs/dataset_page.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=800, minutes=10),
    params:
        source=lambda wildcards: source_of(wildcards.dataset),
        run=RUN_FACTS,
        templates=TEMPLATE_STAMPS,
        code=code_of("dataset_page.py"),
    script:
        "../scripts/dataset_page.py"


rule atlas:
    """Show which motifs recur in which data sets."""
    input:
        summaries=get_summaries,
    output:
        table=OUT / "atlas.tsv",
        page=report(
            OUT / "atlas.html",
            caption="../report/atlas.rst",
            category="Overview",
            labels={"result": "Atlas"},
        ),
    log:
        OUT / "logs/atlas.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000 + len(INPUTS.datasets) / 2, minutes=10 + len(INPUTS.datasets) / 100),
    params:
        simulated=PROJECT.simulated,
        failed=lambda _: SECOND_PASS.failed,
        templates=TEMPLATE_STAMPS,
        code=code_of("atlas.py"),
    message:
        "Writing {output.page}"
    script:
        "../scripts/atlas.py"


rule html_report:
    """Gather every data set's results on one page that opens offline."""
    input:
        summaries=get_summaries,
        figures=[OUT / "figures" / name for name in figure_results()],
        downloads=OUT / "downloads.tsv",
        atlas=OUT / "atlas.html",
    output:
        page=report(
            OUT / "report.html",
            caption="../report/report.rst",
            category="Overview",
            labels={"result": "Report"},
        ),
    log:
        OUT / "logs/report.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000 + len(INPUTS.datasets), minutes=10 + len(INPUTS.datasets) / 50),
    params:
        sources=get_sources,
        run=RUN_FACTS,
        failed=lambda _: SECOND_PASS.failed,
        captions=FIGURE_CAPTIONS,
        templates=TEMPLATE_STAMPS,
        code=code_of("report.py"),
    message:
        "Writing {output.page}"
    script:
        "../scripts/report.py"
