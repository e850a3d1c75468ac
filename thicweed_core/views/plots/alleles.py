"""Both alleles of a variant, under the logo of the site that it changes most."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.alleles import MARGIN as BESIDE_CORE
from thicweed_core.analysis.prediction.alleles import (
    AlleleScorer,
    Changes,
    allele_columns,
    pairs_of,
)
from thicweed_core.analysis.prediction.contexts import ALLELE_STATUSES, SCORED, Context
from thicweed_core.analysis.prediction.matrices import Matrix
from thicweed_core.annotation.summary import name_of, title_of
from thicweed_core.base.errors import StrPath
from thicweed_core.base.sequences import N, decode
from thicweed_core.views.plots.captions import NOTE, write_paragraph
from thicweed_core.views.plots.logo import BASE_COLOURS, put_logo
from thicweed_core.views.plots.sheet import MARGIN, PLAIN, Box, Sheet, Type
from thicweed_core.views.plots.style import FAINT

_LABEL, _COLUMN, _LOGO, _LINE = 0.35, 0.15, 0.6, 0.18  # inches
_SHADE = "#ffe9a8"
_CHANGES = {
    "lost": "The site is lost",
    "gained": "A site is gained",
    "weaker": "The site is weaker",
    "stronger": "The site is stronger",
    "same": "Both alleles hold as good a site",
    "none": "Neither allele holds a site; the closest match is drawn",
}
_NOTE = (
    "Both alleles are read on the site's strand, with the bases that differ shaded. An effect is "
    "in bits, and positive where alt fits the model better. Its p-value ranks it among random "
    "changes, and does not show that binding changes."
)


def draw_alleles(scorer: AlleleScorer, contexts: Sequence[Context], path: StrPath) -> None:
    alleles_sheet(scorer, contexts).save([path])


def alleles_sheet(scorer: AlleleScorer, contexts: Sequence[Context]) -> Sheet:
    sheet, top = Sheet(2 * MARGIN + _LABEL + max(_COLUMN * (scorer.flank + 1), 4.5)), MARGIN
    for context in contexts:
        allele = context.allele
        place = f"{allele.chrom}:{allele.position:,} {allele.ref[:20]} to {allele.alt[:20]}"
        title = allele.id + f"  ({place})" * bool(allele.chrom)
        sheet.write(MARGIN, top, title, Type(9, weight="bold"), room=sheet.room)
        if context.status == SCORED:
            top = _draw_site(sheet, top + 0.1, scorer, context) + 0.3
        else:
            reason = f"No score: an allele {ALLELE_STATUSES[context.status]}."
            top = write_paragraph(sheet, top + 0.1, reason) + 0.3
    sheet.height = write_paragraph(sheet, top - 0.1, _NOTE) + MARGIN / 2
    return sheet


def _draw_site(sheet: Sheet, top: float, scorer: AlleleScorer, context: Context) -> float:
    changes = scorer.changes(pairs_of([context]))
    effects = scorer.effects(changes)
    matrix, stronger = scorer.matrices[effects.motifs[0]], int(effects.nats[0].argmax())
    row = {name: cells[0] for name, cells in allele_columns(scorer, [context]).items()}
    start, strand = divmod(int(effects.sites[0, stronger]), 2)
    top = write_paragraph(sheet, top, _caption(row, matrix, strand), PLAIN) + 0.08

    cluster, left = matrix.cluster, MARGIN + _LABEL
    before = min(BESIDE_CORE, cluster.core_start)
    logo = cluster.motif.trimmed(cluster.core_start - before, cluster.core_end + BESIDE_CORE)
    plot = put_logo(sheet, Box(left, top, _COLUMN * logo.width, _LOGO), logo)
    plot.y_axis({0: "0", 2: "2"})
    sheet.write(left - 0.2, top + _LOGO / 2, "bits", NOTE, upright=True)
    start -= logo.width - before - matrix.width if strand else before
    top += _LOGO + 0.05
    for allele, name in enumerate(("ref", "alt")):
        codes, differs = _window(changes, matrix, allele, stronger, start, strand, logo.width)
        sheet.write(left - 0.05, top + _LINE / 2, name, align=1)
        for column, (code, letter) in enumerate(zip(codes, decode(codes), strict=True)):
            cell = Box(left + column * _COLUMN, top, _COLUMN, _LINE)
            if differs[column]:
                sheet.polygon(cell.corners, _SHADE)
            type = Type(9, BASE_COLOURS[code] if code < N else FAINT, "bold")
            sheet.write(cell.middle, top + _LINE / 2, letter, type, align=0.5)
        top += _LINE
    return top


def _caption(row: Mapping[str, Any], matrix: Matrix, strand: int) -> str:
    name = ", ".join(filter(None, [title_of(matrix.cluster), name_of(matrix.cluster)]))
    return (
        f"Effect {row['effect']:+.2f}, p = {row['p_value']:.2g}. {_CHANGES[row['change']]}: "
        f"{name}, {'minus' if strand else 'plus'} strand."
    )


def _window(
    changes: Changes,
    matrix: Matrix,
    allele: int,
    stronger: int,
    start: int,
    strand: int,
    width: int,
) -> tuple[NDArray[np.uint8], NDArray[np.bool_]]:
    """An allele's codes at the stronger one's site, and which of them lie in the change.

    After an indel, it is lined up on the side that fits better.
    """
    lengths, (first, end) = changes.sequences.lengths, changes.spans[allele]
    starts = start + np.array([0, lengths[allele] - lengths[stronger]])
    windows = changes.sequences.windows(np.full(2, allele), starts, np.full(2, strand == 1), width)
    weights = np.pad(matrix.weights(BESIDE_CORE), ((0, 0), (0, 1)))
    best = weights[np.arange(width), windows].sum(axis=1).argmax()
    places = starts[best] + np.arange(width)[:: -1 if strand else 1]
    return windows[best], (places >= first) & (places < end)
