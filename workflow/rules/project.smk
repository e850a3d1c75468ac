# What the config and the sheets ask for, checked before any work.

import sys

# A checkout runs without being installed. Scripts get this path too.
if (ROOT / "thicweed_core").is_dir() and str(ROOT) not in sys.path:
    sys.path.insert(0, str(ROOT))

ENVIRONMENT = str(ROOT / "envs/thicweed.yaml")
IS_MODULE = Path(str(workflow.basedir)) not in (ROOT, ROOT / "workflow")

try:
    from thicweed_core.base.errors import ERROR
    from thicweed_core.motifs.database import database_file
    from thicweed_core.pipeline.project.figure_plan import FigurePlan
    from thicweed_core.pipeline.project.finder_plan import FinderPlan
    from thicweed_core.pipeline.run import CHANGED, Run
    from thicweed_core.pipeline.start import open_project, plain_errors, tune_process
except ModuleNotFoundError as error:
    sys.exit(
        f"thicweed: error: reading the workflow needs {error.name}, also with --sdm conda. "
        f"Run Snakemake from an environment made of {ENVIRONMENT}."
    )

if workflow.storage_settings.default_storage_provider:
    sys.exit(
        f"{ERROR}a default storage provider would part results from their record. "
        "Leave it out, and give outdir a folder that all nodes share."
    )

with plain_errors():
    PROJECT = open_project(config, ROOT, workflow.configfiles, is_module=IS_MODULE)
    RUN = Run(PROJECT, is_module=IS_MODULE)
    FAILED = {failure["id"] for failure in RUN.failed}
    PROJECT = PROJECT.without(FAILED)
    FINDERS = FinderPlan(PROJECT, FAILED)
    FIGURES = FigurePlan(PROJECT, FAILED)
    DATABASE_FILE = database_file(PROJECT.config["motif_database"])
    RUN.watch([DATABASE_FILE, *(p for files in FINDERS.outside.values() for p in files.values())])

INPUTS = PROJECT.inputs
if not IS_MODULE:
    tune_process(PROJECT.cache)

# Scripts find these and the servers here. As params, a change to one would rerun everything.
config = PROJECT.config | {"cache": str(PROJECT.cache), "outdir": str(PROJECT.outdir)}
config["turn"] = RUN.turn.token
