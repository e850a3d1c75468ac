"""The logos of a finder's motifs."""

from collections.abc import Sequence

from thicweed_core.annotation.summary import counted
from thicweed_core.finders.result import Finding
from thicweed_core.finders.settings import LABELS
from thicweed_core.motifs.labels import Label
from thicweed_core.views.plots.captions import write_notes
from thicweed_core.views.plots.logo import put_logos
from thicweed_core.views.plots.sheet import Sheet, Type
from thicweed_core.views.plots.style import FAINT, OWN_COLOUR


def finding_sheet(finding: Finding, labels: Sequence[Label]) -> Sheet:
    """Each motif's logo, under its rank, sites and name."""
    finder, sheet, logos = LABELS[finding.method], Sheet(6), []
    for rank, (found, label) in enumerate(zip(finding.motifs, labels, strict=True), 1):
        name = label.text + ", own site" * bool(label.own)
        caption = [
            (f"{finder} {rank}", Type(8.5, weight="bold")),
            (counted(found.motif.sites, "site"), Type(7.5)),
            (name, Type(7.5, OWN_COLOUR if label.own else FAINT)),
        ]
        logos.append((caption, found.motif))
    notes = ["No significant motif was found." * (not logos), f"By our implementation of {finder}."]
    write_notes(sheet, put_logos(sheet, sheet.margin / 2, logos), [], notes)
    return sheet
