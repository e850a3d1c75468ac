"""A simulated study in which all factors share crowded places, and each has places of its own."""

import numpy as np

from thicweed_core.base.sequences import decode, encode

EVERYONES, FAMILYS, OWN = "GCAACGCGCTCC", "TGTTTACTTAGC", "ATGACTCATCGG"
FACTORS = [f"TF{number}" for number in range(12)]
STEP, CROWDED, EACH = 2400, 150, 120


def write_study(folder):
    """TF0 has OWN and TF1 and TF2 share FAMILYS. The others bind no sequence."""
    rng = np.random.default_rng(1)
    loci = rng.integers(4, size=(CROWDED + EACH * len(FACTORS), STEP), dtype=np.uint8)
    rows = ["name\tpeaks\tfactor"]

    def plant(numbers, word):
        for locus in numbers[: len(numbers) * 2 // 3]:
            start = STEP // 2 + rng.integers(-20, 10)
            loci[locus, start : start + len(word)] = encode(word)

    plant(np.arange(CROWDED), EVERYONES)
    for number, factor in enumerate(FACTORS):
        own = CROWDED + number * EACH + np.arange(EACH)
        plant(own, {0: OWN, 1: FAMILYS, 2: FAMILYS}.get(number, ""))
        summits = STEP * np.r_[np.arange(CROWDED), own] + STEP // 2
        lines = [f"chr1\t{at - 100}\t{at + 100}\n" for at in summits]
        (folder / f"{factor}.bed").write_text("".join(lines))
        rows.append(f"{factor}\t{factor}.bed\t{factor}")
    (folder / "genome.fa").write_text(f">chr1\n{decode(loci.ravel())}\n")
    (folder / "all.tsv").write_text("\n".join(rows) + "\n")
    return rows
