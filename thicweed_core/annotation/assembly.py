"""Whether a track was made for the genome in use."""

import logging
from collections.abc import Mapping

from thicweed_core.annotation.sites import shared_chromosomes
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.bigwig import open_bigwig

log = logging.getLogger(__name__)

_MITOCHONDRIA = {"chrm", "chrmt", "m", "mt"}


def check_assembly(path: StrPath, genome_lengths: Mapping[str, int]) -> None:
    """Refuse a bigWig whose chromosomes are not the genome's, by name or by length."""
    with open_bigwig(path) as bigwig:
        lengths = bigwig.chroms()
    for ours, theirs in shared_chromosomes(genome_lengths, lengths, path).items():
        if lengths[theirs] == genome_lengths[ours]:
            continue
        clash = (
            f"its {theirs} has {lengths[theirs]:,} bases, but the genome's {ours} has "
            f"{genome_lengths[ours]:,}"
        )
        # Editions of one assembly, such as hg19 and GRCh37, differ in their mitochondrion.
        if ours.lower() not in _MITOCHONDRIA:
            raise InputError(f"{clash}. Use a track made for the same assembly.", path)
        log.warning(f"{path}: {clash}, so signal there may be shifted.")
