"""What `Showable` results give in a notebook: a short table, DataFrames and figures."""

import base64
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from matplotlib.figure import Figure

from thicweed_core.analysis.comparison import answer
from thicweed_core.analysis.comparison.result import Comparison
from thicweed_core.annotation.summary import counted, marked_name, percent
from thicweed_core.base.motif import Motif
from thicweed_core.finders.result import Finding
from thicweed_core.finders.settings import LABELS
from thicweed_core.io.tsv import MISSING, read_tsv
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.labels import Label
from thicweed_core.views.clustering import sheets_of, write_clustering
from thicweed_core.views.finding import write_finding
from thicweed_core.views.overview import Overview, Row, overview_of
from thicweed_core.views.pages.comparison import write_comparison
from thicweed_core.views.plots.comparison import comparison_sheet
from thicweed_core.views.plots.logo import finding_sheet, put_logo
from thicweed_core.views.plots.sheet import Box, Sheet

_MOST_ROWS = 10
_NAMES = ("id", "label", "dataset", "condition", "other", "clusters")  # text, even if all digits

Result = Clustering | Finding | Comparison


def tables(result: Result) -> dict[str, pd.DataFrame]:
    """They are written and read back, so that a notebook and a folder cannot differ."""
    with TemporaryDirectory() as folder:
        if isinstance(result, Clustering):
            write_clustering(result, folder, plots=False)
        elif isinstance(result, Finding):
            write_finding(result, folder, database="none", plots=False)
        else:
            write_comparison(result, folder, plots=False)
        return {path.stem: _frame(path) for path in sorted(Path(folder).glob("*.tsv"))}


def figures(result: Result) -> dict[str, Figure]:
    if isinstance(result, Clustering):
        return {name: sheet.picture for name, sheet in sheets_of(result).items()}
    if isinstance(result, Finding):
        return {"logos": finding_sheet(result, [Label("", None)] * len(result.motifs)).picture}
    return {"comparison": comparison_sheet(result).picture}


def as_text(result: Result) -> str:
    return str(_short(result))


def as_html(result: Result) -> str:
    short = _short(result)
    tables = (f"<p>{escape(words)}</p>{t}" for words, t in short.laid_out("unsafehtml", _html))
    return f"<p>{escape(' '.join(short.sentences))}</p>{''.join(tables)}"


def _short(result: Result) -> Overview:
    """With only the first rows of its first table."""
    sentences, tables = _overview(result)
    caption = next(filter(tables.get, tables), "")
    rows = tables.get(caption, [])
    caption += f" the first {_MOST_ROWS} of {len(rows)}" * (len(rows) > _MOST_ROWS)
    return Overview(sentences, {caption: rows[:_MOST_ROWS]})


def _overview(result: Result) -> Overview:
    if isinstance(result, Clustering):
        return overview_of(result)
    rows: list[Row]
    if isinstance(result, Finding):
        motifs, peaks = [each.motif for each in result.motifs], len(result.sequences)
        rows = [{"motif": each.id, "sites": f"{each.sites:,}", "core": each} for each in motifs]
        found = f"{counted(len(motifs), 'motif')} in {counted(peaks, 'sequence')}"
        return Overview([f"{LABELS[result.method]} found {found}."], {"Motifs:": rows})
    rows = [
        {"motif": marked_name(each), "core": each.core, **shares}
        for each in result.clusters
        for shares in [{f"in {row.dataset}": percent(row.share) for row in result.shares_of(each)}]
    ]
    return Overview([answer.headline(result)], {"Shares of peaks:": rows})


def _html(cell: str | Motif) -> str:
    if isinstance(cell, str):
        return escape(cell)
    sheet = Sheet(0.11 * max(cell.width, 1), 0.4)
    put_logo(sheet, Box(0, 0, sheet.width, sheet.height), cell)
    picture = base64.b64encode(sheet.picture._repr_png_()).decode()
    return f'<img alt="{cell.consensus}" height="40" src="data:image/png;base64,{picture}">'


def _frame(path: Path) -> pd.DataFrame:
    frame = pd.DataFrame(read_tsv(path), dtype=object)
    for name, cells in frame.mask(frame == MISSING).items():
        numbers = pd.to_numeric(cells, errors="coerce")
        frame[name] = numbers if name not in _NAMES and numbers.count() == cells.count() else cells
    return frame
