"""Set each planned job against the record: whether it is due, and whether it may replace files."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.download.addresses import is_remote
from thicweed_core.pipeline import recipes
from thicweed_core.pipeline.command import has_flag
from thicweed_core.pipeline.project.project import Project
from thicweed_core.pipeline.recipes import Planned
from thicweed_core.results.guard import WORKFLOW, identity, refuse, refuse_inputs
from thicweed_core.results.record import RECORD, Entry, Record, files_at

_BENCHMARK = ".benchmark.tsv"
_METHODS = ("flanks", "cluster", "finders")  # the stages whose new versions find other things


class Outdir:
    def __init__(self, project: Project, others: Iterable[StrPath | None]) -> None:
        """`others` are the inputs that the project does not list."""
        inputs = project.inputs
        sources = [inputs.control_source, *inputs.others] if project.simulated else inputs.kinds
        local = [*(each for each in sources if not is_remote(each)), *project.sheets, *others]
        self.project, self._record = project, Record()
        self.inputs = {identity(path): path for path in filter(None, local)}
        self.inputs.pop(None, None)
        self.due: dict[Path, bool] = {}  # for each planned job, by its entry
        for log in project.outdir.glob("*/logs/cluster.log"):
            if (log.parents[1] / "run.json").exists() and not (log.parents[1] / RECORD).is_dir():
                message = "has no record, as before thicweed 0.3.0, and is left as it is."
                raise InputError(f"{message} Give another outdir.", log.parents[1])

    def is_due(self, job: Planned) -> bool:
        """Whether its files, inputs or params differ from the record. Raises if it may not run."""
        entry = Entry.read(place := recipes.entry_of(job))
        self.due[place] = True
        log = Path(job.log[0])
        logs = [] if place.exists() else [log, log.with_suffix(_BENCHMARK)]
        # Snakemake leaves an empty log for a job that failed before its entry was written.
        logs = [path for path in logs if path.exists() and path.stat().st_size]
        present = [file for path in (*map(Path, job.output), *logs) for file in files_at(path)]
        is_whole = self._guard({*present}, entry)
        self._keep_earlier_method(job, entry)
        recipe = recipes.recipe_of(job, self.project.cache)
        tables = set(filter(os.path.lexists, recipes.tables_of(job)))
        is_whole &= self._guard(tables, entry)
        if entry.made_from:
            is_whole &= entry.files.keys() <= {*present, *tables}
            self.due[place] = not (is_whole and recipes.is_same(entry.made_from, recipe))
            _restore_dates(entry, map(Path, job.output))
        if self.due[place] and has_flag(sys.argv, "-t|--touch"):
            raise InputError(
                "--touch cannot make results current, as they go by content and not by date. "
                "Leave it out: a file that is only newer reruns nothing."
            )
        return self.due[place]

    def _guard(self, paths: set[Path], entry: Entry) -> bool:
        """Refuse what is not the workflow's, and return whether the rest is all the entry's."""
        refuse_inputs(sorted(paths), [self.inputs.get(identity(path)) for path in paths])
        cache = self.project.cache
        stamps = {path: recipes.stamp_of(path, cache) for path in paths if not _is_download(path)}
        others = [path for path in sorted(stamps) if stamps[path] not in entry.files.get(path, ())]
        refuse({path: WORKFLOW.objection(path, self._record) for path in others})
        return not others

    def _keep_earlier_method(self, job: Planned, entry: Entry) -> None:
        then = entry.made_from["params"].get("version", "") if entry.made_from else job.version
        is_meant = self.project.config["redo_earlier"] or has_flag(sys.argv, "--delete-all-output")
        if then != job.version and then.startswith(_METHODS) and not is_meant:
            raise InputError(
                "holds results of another version's method, which this run would replace. To keep "
                "them, give another outdir. To redo them, add --config redo_earlier=true.",
                entry.folder,
            )


def _is_download(path: Path) -> bool:
    """The data is in the cache, and is not lost with its link."""
    return path.is_symlink() and path.parent.name == "downloads"


def _restore_dates(entry: Entry, outputs: Iterable[Path]) -> None:
    """A copy has new dates, in any order, which Snakemake would take for changes."""
    finished = entry.made_from and entry.made_from.get("finished")
    if finished and abs(entry.path.stat().st_mtime - finished) > 0.001:
        for path in (*outputs, *entry.files, entry.path):
            with suppress(OSError):
                os.utime(path, (finished, finished), follow_symlinks=False)
