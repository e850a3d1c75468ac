# From ChIP-seq peaks to clusters to the heatmap panel. docs/workflow.md is the manual.

from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

ROOT = Path(workflow.basedir)


configfile: ROOT / "config/config.yaml"


# Each stage adds the files that it makes by default to TARGETS.
include: "workflow/rules/common.smk"
include: "workflow/rules/downloads.smk"
include: "workflow/rules/study.smk"
include: "workflow/rules/windows.smk"
include: "workflow/rules/clusters.smk"
include: "workflow/rules/panel.smk"
include: "workflow/rules/finders.smk"
include: "workflow/rules/meaning.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        SECOND_PASS.narrow(TARGETS),
    message:
        "Every result is up to date."


onstart:
    claim_outdir(PROJECT)


onerror:
    wind_up(workflow, PROJECT.config, INPUTS.datasets)
