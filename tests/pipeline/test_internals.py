from types import SimpleNamespace

import pytest
import snakemake.api

from thicweed_core.pipeline.internals import _keep_one_timer, plan_once_per_rule


@pytest.mark.parametrize(("delay", "timers"), [(3600, 1), (0, 100)])
def test_the_scheduler_sets_a_timer_only_when_none_is_pending(delay, timers):
    started = []
    scheduler = SimpleNamespace(_schedule_reevalutation=started.append)
    _keep_one_timer(scheduler)
    for _ in range(100):
        scheduler._schedule_reevalutation(delay)
    assert started == [delay] * timers


def test_every_rules_script_is_checked_once(monkeypatch):
    common, script_processor = snakemake.common, snakemake.dag.ScriptProcessor
    checked = []
    monkeypatch.setattr(script_processor, "process_job", lambda _, job: checked.append(job.rule))
    monkeypatch.setattr(common, "get_function_params", common.get_function_params)  # to restore it
    plan_once_per_rule()
    processor = script_processor(None)
    for rule in ("flanks", "cluster", "flanks", "cluster", "describe"):
        processor.process_job(SimpleNamespace(rule=rule))
    assert checked == ["flanks", "cluster", "describe"]
