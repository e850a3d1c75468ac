"""All that is taken from parts of Snakemake that it does not promise to keep.

`workflow` is Snakemake's object of that name, and rules and jobs are its too.
"""

import math
import sys
import time
from collections.abc import Callable, Collection, Iterable
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache, partial
from typing import Any

import snakemake.api  # which loads snakemake.dag; that cannot be imported first
from snakemake.benchmark import benchmarked
from snakemake.jobs import Job
from snakemake.script import PythonScript

from thicweed_core.pipeline.forking import Forker
from thicweed_core.pipeline.outdir import Outdir, Verdict
from thicweed_core.pipeline.start import plain_errors
from thicweed_core.results.guard import refuse_foreign
from thicweed_core.results.record import Record

_FEWEST_FORKED = 4  # jobs; fewer do not repay imports that they may not need
_PRELOADED = (
    *(
        "pipeline.job",
        "sequences.flanks",
        "sequences.controls",
        "annotation.signal",
        "motifs.kernels",
    ),
    *("model.api", "model.refined.method", "model.likeness", "pipeline.jobs.describe"),
    *("results.model", "annotation.specific.assessment", "motifs.kernels"),
)
_FOR_PICTURES = (
    "thicweed_core.views.plots.panel",
    "matplotlib.backends.backend_pdf",
    "fontTools.subset",
)


def follow_record(workflow: Any, rules: Collection[Any], outdir: Outdir) -> None:
    """Let the record decide which jobs of these rules are outdated, in place of files' dates.

    Snakemake still adds the jobs that are forced, or that follow from those. It decides anew after
    each checkpoint, and each time the user's files are checked before a job can remove them.
    """
    build, dated, verdicts = workflow._build_dag, Job.output_mintime, dict[Any, Verdict]()

    async def decide(usual: Any, **options: Any) -> None:
        dag, record = workflow.dag, Record()
        jobs = [job for job in dag.jobs if job.rule in rules and not dag.finished(job)]
        with plain_errors():
            for job in jobs:
                verdicts[job] = verdict = verdicts.get(job) or outdir.judge(job, record)
                dag.reason(job).updated_input.update(verdict.new_inputs)
                if verdict.changes:
                    dag.reason(job).params_changed = ", ".join(verdict.changes)
            await usual(**options)
            foreign = [path for job in jobs for path in verdicts[job].foreign]
            foreign += [path for job in filter(dag.needrun, jobs) for path in verdicts[job].strays]
            refuse_foreign(sorted(foreign))

    def build_dag() -> None:
        workflow.dag.update_needrun = partial(decide, workflow.dag.update_needrun)
        build()

    async def oldest_output(job: Any) -> float | None:
        return math.inf if job.rule in rules else await dated.fget(job)

    workflow._build_dag, Job.output_mintime = build_dag, property(oldest_output)


def plan_once_per_rule() -> None:
    """For each job, Snakemake would read its rule's script and inspect its functions again."""
    usual, checked = snakemake.dag.ScriptProcessor.process_job, set()

    def check_script(processor: Any, job: Any) -> None:
        if (key := (processor, job.rule)) not in checked:  # no script's path has a wildcard
            usual(processor, job)
            checked.add(key)

    snakemake.dag.ScriptProcessor.process_job = check_script
    snakemake.common.get_function_params = lru_cache(snakemake.common.get_function_params)


def start(workflow: Any, outdir: Outdir) -> None:
    """The workflow's `onstart`."""
    jobs, due = list(workflow.dag.jobs), list(workflow.dag.needrun_jobs())
    whole = any(job.rule.name == "all" for job in workflow.dag.targetjobs)
    with plain_errors():
        outdir.claim([job for job in jobs if job.output], due, whole=whole)
    _keep_one_timer(workflow.scheduler)
    if workflow.local_exec and len(due) >= _FEWEST_FORKED and sys.platform == "linux":
        modules = ["snakemake.iocontainers", *(f"thicweed_core.{name}" for name in _PRELOADED)]
        _fork_scripts(Forker([*modules, *_FOR_PICTURES * bool(outdir.project.pictured)]))


def failed_jobs(workflow: Any) -> list[Any]:
    groups = (each if each.is_group() else [each] for each in workflow.scheduler.failed)
    return [job for group in groups for job in group]


def downstream(
    workflow: Any, jobs: Iterable[Any], stop: Callable[[Any], bool] = lambda _: False
) -> set[Any]:
    """These jobs, and all that wait for them, short of any for which `stop` holds."""
    return set(workflow.dag.bfs(workflow.dag.depending, *jobs, stop=stop))


def local_rerun(workflow: Any) -> list[str]:
    """Snakemake's arguments for the same workflow on this machine. They end with config files."""
    cores = workflow.resource_settings.local_cores or workflow.resource_settings.cores
    words = ["--snakefile", workflow.main_snakefile, "--executor", "local", "--cores", cores or 1]
    return list(map(str, [*words, "--configfile", *workflow.configfiles]))


def _keep_one_timer(scheduler: Any) -> None:
    """Each look at the ready jobs sets a timer for another, and each job that ends adds a look.

    After some hundreds of jobs, Snakemake would spend a whole core on looking.
    """
    usual, due = scheduler._schedule_reevalutation, 0.0

    def set_timer(delay: float) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + delay
            usual(delay)

    scheduler._schedule_reevalutation = set_timer


def _fork_scripts(forker: Forker) -> None:
    usual = PythonScript.execute_script

    def execute(script: Any, path: str, edit: bool = False) -> None:
        def watching(process: int) -> AbstractContextManager:
            record = script.bench_record
            return nullcontext() if record is None else benchmarked(process, record)

        if script.conda_env or script.container_img or script.env_modules:
            return usual(script, path, edit)
        forker.run(path, watching)

    PythonScript.execute_script = execute
