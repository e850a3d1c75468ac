"""How much of a logo is one known motif, whatever else a database holds."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thicweed_core.base.motif import Motif

# A database has one matrix for a protein, often from a tube, and its sites in cells differ from
# that by a base or so. One wrong base of six gives 0.78.
_LEAST_CORRELATION = 0.75


def share_held(logo: Motif, known: Motif) -> float:
    """The largest share of `logo` that correlates with all of `known`, on either strand, or 0."""
    ours, theirs = logo.probabilities - 0.25, known.probabilities - 0.25
    padded = np.pad(ours, ((known.width - 1,) * 2, (0, 0)))
    parts = sliding_window_view(padded, theirs.shape)[:, 0]
    sizes = (parts**2).sum(axis=(1, 2))
    products = np.einsum("pij,sij->sp", parts, [theirs, theirs[::-1, ::-1]]).max(axis=0)
    is_alike = products > _LEAST_CORRELATION * np.sqrt(sizes * (theirs**2).sum())
    return float(sizes[is_alike].max(initial=0) / (ours**2).sum())
