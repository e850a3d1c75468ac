"""Fill a template, and write it as a page."""

import re
from inspect import getmembers, isfunction
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemBytecodeCache, PackageLoader, StrictUndefined

from thicweed_core.annotation import summary
from thicweed_core.base.statistics import SIGNIFICANCE
from thicweed_core.finders.settings import OWN_LABEL
from thicweed_core.io.files import safe_id, write_text
from thicweed_core.model.result import REASONS
from thicweed_core.motifs.match import MAX_Q
from thicweed_core.results.folder import REPORT
from thicweed_core.sequences.cutting import STATUSES
from thicweed_core.version import __version__
from thicweed_core.views.pages import display, files


def render(path: Path, template: str, addresses: display.Files, **context: Any) -> None:
    page = filled(template, addresses, **context)
    write_text(path, re.sub(r"\n\s+", "\n", page).lstrip())


def filled(template: str, addresses: display.Files | None = None, **context: Any) -> str:
    """Templates have these modules' functions as filters, their constants, and the macros."""
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=lambda name: not str(name).endswith(".txt"),
        undefined=StrictUndefined,
        bytecode_cache=FileSystemBytecodeCache(),  # compiling takes longer than filling
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    for module in (summary, files, display):
        environment.filters |= dict(getmembers(module, isfunction))
        environment.globals |= {name: each for name, each in vars(module).items() if name.isupper()}
    environment.filters["safe_id"] = safe_id
    environment.tests |= {"has_share": summary.has_share, "is_doubtful": summary.is_doubtful}
    environment.globals |= {
        "files": addresses,
        "version": __version__,
        "counted": summary.counted,
        "MAX_Q": MAX_Q,
        "OWN_LABEL": OWN_LABEL,
        "REASONS": REASONS,
        "REPORT": REPORT,
        "SIGNIFICANCE": SIGNIFICANCE,
        "STATUSES": STATUSES,
    }
    macros = vars(environment.get_template("parts.html").module)
    environment.globals |= {name: each for name, each in macros.items() if callable(each)}
    return environment.get_template(template).render(context)
