"""How a result shows itself at a prompt and in a notebook."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

_NOTEBOOK = "thicweed_core.views.notebook"  # a later layer, which only a user's own call loads


class Showable:
    def tables(self) -> dict[str, "DataFrame"]:
        """The tables that its folder would hold, by their names without `.tsv`."""
        return import_module(_NOTEBOOK).tables(self)

    def figures(self) -> dict[str, Any]:
        """Its folder's pictures as matplotlib figures, by their names without `.png`."""
        return import_module(_NOTEBOOK).figures(self)

    def __repr__(self) -> str:
        return import_module(_NOTEBOOK).as_text(self)

    def _repr_html_(self) -> str:
        return import_module(_NOTEBOOK).as_html(self)
