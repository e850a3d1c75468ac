"""Fill a template, and write it as a page."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined

from thicweed_core.annotation import summary
from thicweed_core.finders.settings import OWN_LABEL
from thicweed_core.io.files import safe_id, write_text
from thicweed_core.model.result import REASONS
from thicweed_core.motifs.labels import is_named
from thicweed_core.motifs.match import MAX_Q
from thicweed_core.sequences.cutting import STATUSES
from thicweed_core.version import __version__
from thicweed_core.views.pages import display
from thicweed_core.views.pages.files import DATASET_PAGE, MEANINGS, TEMPLATES
from thicweed_core.views.pages.grammar import drawn_spacings
from thicweed_core.views.pages.search import EVERYDAY, findable

_FILTERS = (
    display.histogram_path,
    display.layers,
    display.medians,
    display.letter_heights,
    display.number,
    display.percent,
    display.q_value,
    display.rounded,
    display.sort_key,
    display.text,
    display.unbroken,
    display.with_gaps,
    drawn_spacings,
    is_named,
    safe_id,
    summary.called,
    summary.counted_controls,
    summary.fold,
    summary.grouped,
    summary.has_share,
    summary.in_order,
    summary.interval,
    summary.is_doubtful,
    summary.is_merged,
    summary.marked_name,
    summary.marks_of,
    summary.merge_note,
    summary.name_of,
    summary.title_of,
)


def render(path: Path, template: str, files: display.Files, **context: Any) -> None:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        bytecode_cache=FileSystemBytecodeCache(),  # compiling takes longer than filling
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters |= {function.__name__: function for function in _FILTERS}
    environment.tests |= {"has_share": summary.has_share, "doubtful": summary.is_doubtful}
    environment.globals |= {
        "files": files,
        "version": __version__,
        "findable": findable,
        "DATASET_PAGE": DATASET_PAGE,
        "DOUBT": summary.DOUBT,
        "EVERYDAY": EVERYDAY,
        "PAPER": summary.PAPER,
        "MAX_Q": MAX_Q,
        "MEANINGS": MEANINGS,
        "METHOD_NAMES": summary.METHOD_NAMES,
        "METHOD_WORDS": summary.METHOD_WORDS,
        "OWN_LABEL": OWN_LABEL,
        "REASONS": REASONS,
        "STATUSES": STATUSES,
        "UBIQUITOUS": summary.UBIQUITOUS,
    }
    page = environment.get_template(template).render(context)
    write_text(path, re.sub(r"\n\s+", "\n", page).lstrip())
