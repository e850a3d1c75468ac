# The HTML report, of everything that the stages before it add to TARGETS.

from thicweed_core.report.files import TEMPLATES

REPORTED = list(map(str, TARGETS))

# Every job makes one of these, or comes before one that does. Fewer inputs are quicker to plan.
AWAITED = (".png", "run.json", "effects.tsv")


report: "../report/workflow.rst"


rule html_report:
    """Gather every data set's results on one page that opens offline."""
    input:
        results=[path for path in REPORTED if path.endswith(AWAITED)],
        signals=lambda _: [table for key in INPUTS.datasets for table in signal_tables(key)],
        downloads=OUT / "downloads.tsv",  # a `rules.` path would make planning quadratic
        templates=sorted(TEMPLATES.iterdir()),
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
        datasets=lambda _: {
            each.id: {"name": each.name, "factor": each.factor, "cell": each.cell}
            for each in map(dataset_of, INPUTS.datasets)
        },
        files=REPORTED,
        flanks=asdict(PROJECT.flank_settings),
        references={key: getattr(INPUTS, key) or "" for key in ("genome", "genes", "blacklist")},
        simulated=PROJECT.simulated,
        failed=FAILED,
        captions=globals().get("FIGURE_CAPTIONS", {}),
        code=code_of("report.py"),
    message:
        "Writing {output.page}"
    script:
        "../scripts/report.py"


TARGETS += rules.html_report.output
