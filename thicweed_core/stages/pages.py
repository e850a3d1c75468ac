"""What the workflow tells its pages."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from thicweed_core.genome.settings import FlankSettings
from thicweed_core.report.page import Run


def run_of(*, flanks: Mapping[str, Any], references: Mapping[str, str], **others: Any) -> Run:
    """A `Run` from a rule's params, which hold only plain values."""
    names = {key: Path(source).name for key, source in references.items()}
    return Run(flanks=FlankSettings(**flanks), references=names, **others)
