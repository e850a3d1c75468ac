"""Measure the THiCweed papers' findings on real data, and write them into their page.

python benchmarks/findings.py DATA [--method refined]

docs/paper-findings.md says what the data folder must hold. The column of a method that is not run
stays as it is. The clusterings and Figures 4, 5 and 7 go to the --out folder.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

from findings_measures import (
    ZINGERS,
    dnase,
    elsewhere,
    first_family,
    gc_rich_ctcf,
    has_m2,
    like,
    noise_clusters,
    outside_canonical,
    rest_spacers,
    seeds_with,
    share_holding,
    share_like,
    share_with,
    sp_context,
    tss_distances,
    tss_of,
)
from findings_study import Study, run_study

from thicweed_core.sequences.simulated import genomic_noise, uniform_noise

PAGE = Path(__file__).parents[1] / "docs/paper-findings.md"
HEADER = "| the papers find | our measure | published (our implementation) | refined |"
HEADER += " refined, with controls |"
METHODS = ("published", "refined", "controlled")

H1, GM, REST = "ZNF143_H1-hESC", "ZNF143_GM12878_hg19", "REST_GM12878"
# Each claim, and what is measured for it.
FINDINGS: dict[str, dict[str, Callable[[Study], str]]] = {
    "Spurious clusters are unlikely.": {
        "clusters in simulated uniform noise": noise_clusters(uniform_noise),
        "and in noise of varied GC content": noise_clusters(genomic_noise),
    },
    "Some motifs recur in other factors' peaks.": {
        "the family in most data sets": first_family,
        **{f"other factors with {name}": elsewhere(name) for name in ZINGERS},
        "IRF1 in SP1": share_like("SP1_GM12878", "IRF1"),
    },
    "REST has spacers of 2, 8 and 9.": {
        "spacers": lambda study: ", ".join(map(str, rest_spacers(study.clusterings[REST]))),
        "seeds that give 8 or 9": seeds_with(REST, lambda run: {8, 9} & set(rest_spacers(run))),
    },
    "FOXA1 peaks hold CTCF.": {"CTCF in the whole set": share_like("FOXA1_HepG2", "CTCF")},
    "The SP motif lies in GC-rich DNA.": {"GC of its cluster, and of all SP1 peaks": sp_context},
    "ZNF143 peaks hold CTCF variants, one with M2.": {
        "CTCF in H1": share_like(H1, "CTCF"),
        "with M2": share_with(H1, has_m2),
        "M2 in CTCF's own peaks": share_with("CTCF", has_m2),
    },
    "They also hold THAP11, SP2 and, in under 5%, REST.": {
        **{f"{name.upper()} in H1": share_like(H1, name) for name in ("Thap11", "SP2", "REST")},
        "seeds that give THAP11": seeds_with(H1, lambda run: like(run, "Thap11")),
    },
    "THAP11 and SP2 lie near TSSs, and REST does not.": {
        f"TSS distance of {name.upper()} in GM12878": tss_of(name)
        for name in ("Thap11", "SP2", "REST", "CTCF")
    },
    "GC-rich CTCF is nearer to TSSs, and more open.": {
        "TSS distance (bp) against other CTCF": gc_rich_ctcf(GM, tss_distances),
        "DNase against other CTCF, in A549": gc_rich_ctcf("CTCF_A549_hg19", dnase),
    },
    "Peaks outside the canonical clusters seldom hold that motif.": {
        "those with a site at q < 0.001, in 8 sets": outside_canonical("q"),
        "at p < 0.0001, where chance gives 2%": outside_canonical("p"),
    },
    "Preprint: ATF1 peaks hold TGACGTCA and TGACTCA apart.": {
        f"{word} in its relative CREB1": share_holding("CREB1_K562_hg19", word)
        for word in ("TGACGTCA", "TGACTCA")
    },
    "Preprint: MAFF's TGCTGA splits by its flanks.": {
        "TGCTGA in its relative MAFK": share_holding("MAFK_HepG2_hg19", "TGCTGA")
    },
}


def write_column(study: Study, page: Path) -> None:
    before, rest = page.read_text(encoding="utf-8").split(f"{HEADER}\n")
    table, after = rest.split("\n\n", 1)
    old = [[cell.strip() for cell in line.split("|")[2:-1]] for line in table.splitlines()]
    kept = {name: dict(zip(METHODS, cells, strict=True)) for name, *cells in old}
    lines = [HEADER, "|---|---|---|---|---|"]
    for claim, measures in FINDINGS.items():
        for index, (name, measure) in enumerate(measures.items()):
            cells = kept.get(name, dict.fromkeys(METHODS, "")) | {study.method: measure(study)}
            lines.append(f"| {' | '.join([claim * (index == 0), name, *cells.values()])} |")
    page.write_text(before + "\n".join([*lines, "", after]), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of real data")
    parser.add_argument("--method", choices=METHODS, help="the only one to measure")
    parser.add_argument("--page", type=Path, default=PAGE, help="whose table is rewritten")
    parser.add_argument("--out", type=Path, default=Path("results/findings"), help="result folder")
    parser.add_argument("--threads", type=int, default=1, help="to use")
    options = parser.parse_args()
    for method in [options.method] if options.method else METHODS:
        write_column(run_study(method, options.data, options.out, options.threads), options.page)


if __name__ == "__main__":
    main()
