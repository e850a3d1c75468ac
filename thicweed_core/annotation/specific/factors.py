"""What counts as one factor."""

from thicweed_core.motifs.proteins import key_of, untagged
from thicweed_core.motifs.synonyms import symbol_of


def factor_key(factor: str) -> str:
    """One spelling for all names of a factor, such as PU.1, Spi1 and eGFP-SPI1."""
    return symbol_of(key_of(untagged(factor)))
