# What the config and the sheets ask for, checked before any work.

import gc
import sys

# Planning makes millions of objects that all stay in use, and collecting among them is slow.
gc.set_threshold(200_000)

# A checkout runs without being installed. Scripts get this path too.
if (ROOT / "thicweed_core").is_dir() and str(ROOT) not in sys.path:
    sys.path.insert(0, str(ROOT))

try:
    from thicweed_core.motifs.database import database_file
    from thicweed_core.pipeline.failures import SecondPass, wind_up
    from thicweed_core.pipeline.project.figure_plan import plan_figures
    from thicweed_core.pipeline.project.finder_plan import plan_finders
    from thicweed_core.pipeline.internals import follow_record, plan_once_per_rule, start
    from thicweed_core.pipeline.outdir import Outdir
    from thicweed_core.pipeline.start import open_project, plain_errors, prepare_jobs
except ModuleNotFoundError as error:
    sys.exit(
        f"thicweed: error: reading the workflow needs {error.name}, also with --sdm conda. "
        f"Run Snakemake from an environment made of {ROOT / 'envs/thicweed.yaml'}."
    )

SECOND_PASS = SecondPass.current()
FAILED = {failure["id"] for failure in SECOND_PASS.failed}

with plain_errors():
    PROJECT = open_project(config, ROOT, workflow.configfiles).without(FAILED)
    FINDERS = plan_finders(PROJECT, FAILED)
    FIGURES = plan_figures(PROJECT, FAILED)
    DATABASE_FILE = database_file(PROJECT.config["motif_database"])

INPUTS = PROJECT.inputs
prepare_jobs(PROJECT.cache)

# Scripts find the cache and the servers here. As params, a change to one would rerun everything.
config = PROJECT.config | {"cache": str(PROJECT.cache)}


def finish_rules():
    """Put the rules under the record, once all are known, and return the output folder."""
    folder, outdir = ROOT / "workflow", Outdir(PROJECT)
    ours = {r for r in workflow.rules if r.output and Path(r.snakefile).is_relative_to(folder)}
    for each in ours:  # all share one environment
        each.conda_env = str(ROOT / "envs/thicweed.yaml")
    outside = [path for files in FINDERS.outside.values() for path in files.values()]
    if workflow.is_main_process:  # on a cluster's node, the workflow is read again for one job
        with plain_errors():
            outdir.check_inputs(ours, [DATABASE_FILE, *outside])
        follow_record(workflow, ours, outdir)
        plan_once_per_rule()
    return outdir
