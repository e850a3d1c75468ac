"""Read the rest of the grammar off a clustering that has just been fitted and named."""

import numpy as np
from numpy.typing import ArrayLike

from thicweed_core.analysis.grammar.classes import with_classes
from thicweed_core.analysis.grammar.known import with_known
from thicweed_core.analysis.grammar.strength import with_strength
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.parallel import Workers
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.database import DEFAULT_DATABASE, Database, load_database


def with_grammar(
    clustering: Clustering,
    database: Database | StrPath = DEFAULT_DATABASE,
    *,
    strengths: ArrayLike | None = None,
    threads: int = 1,
) -> Clustering:
    """Add the known motifs, the classes of regions, and what makes a peak strong.

    A clustering of the published method, or one that was read or merged, comes back as it is.

    Args:
        clustering: What `cluster` and then `name_clusters` gave.
        database: The one that named it.
        strengths: A number for each sequence, or NaN. It may be signed, as a log fold change is.
        threads: How many to use.
    """
    size = len(clustering.sequences)
    values = np.full(size, np.nan) if strengths is None else np.asarray(strengths, float)
    if values.shape != (size,):
        raise InputError(f"{values.size} strengths came with {size} sequences. Give one for each.")
    if not clustering.samples:
        return clustering
    database = database if isinstance(database, Database) else load_database(database)
    with Workers(threads) as workers:
        found = with_classes(with_known(clustering, database, workers))
        return with_strength(found, values, workers)
