from types import SimpleNamespace

import pytest

from thicweed_core.running.internals import _keep_one_timer


@pytest.mark.parametrize(("delay", "timers"), [(3600, 1), (0, 100)])
def test_the_scheduler_sets_a_timer_only_when_none_is_pending(delay, timers):
    started = []
    scheduler = SimpleNamespace(_schedule_reevalutation=started.append)
    _keep_one_timer(scheduler)
    for _ in range(100):
        scheduler._schedule_reevalutation(delay)
    assert started == [delay] * timers
