# The whole workflow but its default target, which only the main Snakefile can set.

from pathlib import Path

from snakemake.utils import min_version

min_version("9.17")

ROOT = Path(str(workflow.current_basedir)).parents[1]


configfile: ROOT / "config/config.yaml"


include: "project.smk"
include: "common.smk"
include: "downloads.smk"
include: "study.smk"
include: "windows.smk"
include: "clusters.smk"
include: "specific.smk"
include: "describe.smk"
include: "comparisons.smk"
include: "variants.smk"
include: "finders.smk"
include: "figures.smk"
include: "report.smk"


if rules.atlas.output.table != str(OUT / "atlas.tsv"):
    sys.exit(f"{ERROR}a module's prefix would part results from their record. Set outdir instead.")


onerror:
    RUN.finish_the_rest(log, workflow.workdir_init)
