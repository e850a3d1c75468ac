"""The job that clusters: which controls it takes."""

import logging
from collections.abc import Sequence
from pathlib import Path

from thicweed_core.model.inputs import FEWEST_CONTROLS

log = logging.getLogger(__name__)


def usable_control(files: Sequence[str], *, drawn: bool) -> str | None:
    """A genome may have no room to draw enough. The user's own are for `cluster` to judge."""
    if drawn and Path(files[0]).read_bytes().count(b">") < FEWEST_CONTROLS:
        log.warning("%s: too few controls could be drawn, so none are used.", files[0])
        return None
    return next(iter(files), None)
