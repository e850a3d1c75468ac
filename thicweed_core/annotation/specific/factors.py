"""What counts as one factor."""

from thicweed_core.motifs.proteins import key_of
from thicweed_core.motifs.synonyms import symbol_of


def factor_key(factor: str) -> str:
    """One spelling for all names of a factor, such as PU.1 and Spi1."""
    return symbol_of(key_of(factor))
