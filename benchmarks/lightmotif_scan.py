"""lightmotif's scan of one sequence, from FASTA to BED, for `models.py scan`.

python benchmarks/lightmotif_scan.py MOTIFS.json DNA.fa SITES.bed
"""

import json
import sys
from pathlib import Path

import lightmotif

MAX_P = 1e-4

if __name__ == "__main__":
    motifs, fasta, bed = map(Path, sys.argv[1:])
    header, _, lines = fasta.read_text().partition("\n")
    dna = lightmotif.stripe(lines.replace("\n", "").upper())
    with bed.open("w") as out:
        for name, counts in json.loads(motifs.read_text()).items():
            matrix = lightmotif.CountMatrix(counts).normalize(0.5).log_odds()
            least, width = matrix.score(MAX_P), len(matrix)
            for strand, each in (("+", matrix), ("-", matrix.reverse_complement())):
                out.writelines(
                    f"{header[1:]}\t{hit.position}\t{hit.position + width}\t{name}\t"
                    f"{hit.score:.2f}\t{strand}\n"
                    for hit in lightmotif.scan(each, dna, threshold=least)
                )
