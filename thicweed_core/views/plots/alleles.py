"""Both alleles of a variant, under the logo of the site that it changes most."""

from collections.abc import Sequence

import numpy as np

from thicweed_core.analysis.prediction.alleles import AlleleScorer, allele_columns, pairs_of
from thicweed_core.analysis.prediction.contexts import ALLELE_STATUSES, Context
from thicweed_core.annotation.summary import name_of
from thicweed_core.base.sequences import BASES
from thicweed_core.views.plots.logo import BASE_COLOURS, mark_bits, put_logo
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
    "none": "No site changes",
    None: "The flanks are too short to tell",
}
_NOTE = (
    "Both alleles are read on the site's strand, with the bases that differ shaded. An effect is "
    "in bits, and positive where alt fits the model better. Its p-value ranks it among random "
    "changes, and does not show that binding changes."
)


def alleles_sheet(scorer: AlleleScorer, contexts: Sequence[Context]) -> Sheet:
    widest = np.diff(scorer.lanes.sieve.reach[scorer.lanes.motifs > 0]).max()
    sheet, top = Sheet(2 * MARGIN + _LABEL + max(_COLUMN * widest, 4.5)), MARGIN
    for context in contexts:
        allele = context.allele
        place = f"{allele.chrom}:{allele.position:,} {allele.ref[:20]} to {allele.alt[:20]}"
        title = allele.id + f"  ({place})" * bool(allele.chrom)
        sheet.write(MARGIN, top, title, Type(9, weight="bold"), room=sheet.room)
        if context.ref:
            top = _draw_site(sheet, top + 0.1, scorer, context) + 0.3
        else:
            reason = f"No score: an allele {ALLELE_STATUSES[context.status]}."
            top = sheet.write_paragraph(top + 0.1, reason) + 0.3
    sheet.height = sheet.write_paragraph(top - 0.1, _NOTE) + MARGIN / 2
    return sheet


def _draw_site(sheet: Sheet, top: float, scorer: AlleleScorer, context: Context) -> float:
    row = {name: cells[0] for name, cells in allele_columns(scorer, [context]).items()}
    caption = f"Effect {row['effect']:+.2f}, p = {row['p_value']:.2g}. {_CHANGES[row['change']]}"
    if not (site := scorer.lined_up(pairs_of([context]))):
        return sheet.write_paragraph(top, f"{caption}.", PLAIN)
    name = ", ".join(filter(None, [site.motif.motif.id, name_of(site.motif)]))
    caption += ": " if row["site"] else ". The closest match: "
    caption += f"{name}, {'minus' if site.reverse else 'plus'} strand."
    top, left = sheet.write_paragraph(top, caption, PLAIN) + 0.08, MARGIN + _LABEL
    mark_bits(put_logo(sheet, Box(left, top, _COLUMN * site.logo.width, _LOGO), site.logo))
    top += _LOGO + 0.05
    for name, letters in zip(("ref", "alt"), site.letters, strict=True):
        sheet.write(left - 0.05, top + _LINE / 2, name, align=1)
        for column, (letter, differs) in enumerate(letters):
            cell = Box(left + column * _COLUMN, top, _COLUMN, _LINE)
            if differs:
                sheet.polygon(cell.corners, _SHADE)
            type = Type(9, BASE_COLOURS[BASES.index(letter)] if letter in BASES else FAINT, "bold")
            sheet.write(cell.middle, top + _LINE / 2, letter, type, align=0.5)
        top += _LINE
    return top
