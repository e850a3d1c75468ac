"""A FASTA file as a data set: its sequences are the windows, and nothing is dropped."""

import logging

from thicweed_core.base.errors import StrPath
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.tsv import write_tsv
from thicweed_core.sequences.flanks import PEAK_COLUMNS

log = logging.getLogger(__name__)


def save_sequences(source: StrPath, *, fasta: StrPath, table: StrPath, repeats: StrPath) -> None:
    """Write the files that `save_flanks` writes for peaks."""
    sequences = read_fasta(source)
    count = len(sequences)
    unknown = dict.fromkeys(PEAK_COLUMNS, [None] * count)
    known = {"status": ["kept"] * count, "id": sequences.ids}
    called = dict.fromkeys(("start", "end"), [None] * count)
    write_tsv(table, {"file": [str(source)] * count, **unknown, **known, **called})
    write_fasta(fasta, sequences.ids, sequences.strings())
    write_fasta(repeats, [], [])
    log.info(f"{source}: {count:,} sequences, all kept.")
