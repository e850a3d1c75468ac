# The atlas of all data sets, and the report.


report: "../report/workflow.rst"


rule atlas:
    """Gather the data sets' motifs in one catalogue, and measure each in every data set."""
    input:
        summaries=in_datasets(MAPPED, "summary.json"),
        scanned=in_datasets(MAPPED, *MEASURED),
        controls=controls_of(MAPPED),
        changed=if_changed("atlas"),
    output:
        shares=OUT / "atlas_shares.tsv",
        motifs=OUT / "atlas.meme",
        table=OUT / "atlas.tsv",
        page=in_report(OUT / "atlas.html", "Atlas", "Overview"),
    log:
        OUT / "logs/atlas.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000 + len(INPUTS.datasets) / 2, minutes=10 + len(INPUTS.datasets) / 50),
    params:
        controlled=which_controlled(MAPPED),
        simulated=PROJECT.simulated,
        report=RUN_FACTS["report"],
        failed=hidden(RUN.failed),
        version=version_of("overview"),
    message:
        "Writing {output.page}"
    script:
        "../scripts/atlas.py"


rule html_report:
    """Gather every data set's results on one page that opens offline."""
    input:
        summaries=in_datasets(INPUTS.datasets, "summary.json"),
        pages=in_datasets(INPUTS.datasets, "report.html"),
        pictures=get_inlined,
        figures=[OUT / "figures" / name for name in figure_results()],
        downloads=OUT / "downloads.tsv",
        atlas=OUT / "atlas.html",
        changed=if_changed("html_report"),
    output:
        page=in_report(OUT / "report.html", "Report", "Overview"),
    log:
        OUT / "logs/report.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000 + len(INPUTS.datasets), minutes=10 + len(INPUTS.datasets) / 50),
    params:
        sources=hidden(lambda _: {each: source_of(each) for each in INPUTS.datasets}),
        run=hidden(RUN_FACTS),
        failed=hidden(RUN.failed),
        unmapped=hidden(sorted(INPUTS.datasets[d].name for d in {*INPUTS.datasets} - {*MAPPED})),
        captions=FIGURE_CAPTIONS,
        variants=bool(VARIANTS),
        version=version_of("overview"),
    message:
        "Writing {output.page}"
    script:
        "../scripts/report.py"
