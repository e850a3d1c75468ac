"""STREME, the outside program that Figures 2 and 3 show when it is on PATH."""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import write_fasta
from thicweed_core.io.motifs.meme import read_meme

ABSENT = "STREME is left out, as it is not on PATH."


def run_streme(program: str, sequences: Sequences, motifs: int) -> list[Motif]:
    """Ask for so many motifs, with all else at its default."""
    with TemporaryDirectory() as scratch:
        fasta, out = Path(scratch, "in.fa"), Path(scratch, "out")
        write_fasta(fasta, list(map(str, range(len(sequences)))), sequences.strings())
        command = [program, "--p", str(fasta), "--dna", "--nmotifs", str(motifs), "--oc", str(out)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        # Without its HTML templates STREME fails, but only once this file is written.
        if not (out / "streme.txt").is_file():
            said = " ".join(done.stderr.strip().splitlines()[-1:])
            raise InputError(f"failed: {said!r}. Mend it, or take it off PATH.", program)
        return read_meme(out / "streme.txt")
