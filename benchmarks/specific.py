"""What a run with a compendium found: factors with a specific motif, and their agreement.

python benchmarks/specific.py RESULTS

The peer for agreement is two experiments of different factors. CPU times come from the jobs' logs.
"""

import re
import sys
from collections import Counter
from itertools import combinations
from pathlib import Path

from thicweed_core.model.settings import Settings
from thicweed_core.model.variants import are_variants
from thicweed_core.motifs.alignment import padded
from thicweed_core.motifs.proteins import factor_key
from thicweed_core.results.specific import SpecificRow, read_specific
from thicweed_core.views.pages.digest import read_digest


def agree(first: SpecificRow, second: SpecificRow) -> bool:
    width = max(first.motif.width, second.motif.width)
    ours, theirs = (padded(row.motif.probabilities - 0.25, width) for row in (first, second))
    return are_variants(ours, theirs, Settings())


def out_of(answers: list[bool]) -> str:
    return f"{sum(answers):,} of {len(answers):,} ({sum(answers) / max(len(answers), 1):.0%})"


def print_findings(folders: list[Path]) -> None:
    factors = {f: factor_key(read_digest(f / "summary.json").factor or f.name) for f in folders}
    lists = {folder: read_specific(folder) for folder in folders}
    for least in (0, 3):
        firsts = {
            f: rows[0] for f, rows in lists.items() if rows and rows[0].standing.score >= least
        }
        having = {factors[folder] for folder in firsts}
        print(f"With a score of {least} or more:" if least else "With any specific motif:")
        print("  experiments:", out_of([folder in firsts for folder in folders]))
        print("  factors:", out_of([factor in having for factor in set(factors.values())]))
        pairs: dict[bool, list[bool]] = {True: [], False: []}
        for one, other in combinations(firsts, 2):
            pairs[factors[one] == factors[other]].append(agree(firsts[one], firsts[other]))
        print("  pairs of one factor that agree on the first:", out_of(pairs[True]))
        print("  pairs of two factors that do:", out_of(pairs[False]))


def print_cpu(results: Path) -> None:
    seconds = Counter[str]()
    for log in [*results.glob("logs/*.log"), *results.glob("*/logs/*.log")]:
        for took in re.findall(r"Took ([\d.]+) s of CPU", log.read_text(encoding="utf-8")):
            seconds[log.stem.split("_")[0]] += float(took)  # type: ignore[assignment]
    print("CPU seconds:", ", ".join(f"{job} {each:.0f}" for job, each in seconds.most_common()))
    print(f"The atlas takes {seconds['atlas'] / seconds.total():.1%} of all.")


if __name__ == "__main__":
    home = Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
    assessed = sorted(path.parent for path in home.glob("*/specific.tsv"))
    print_findings(assessed or sys.exit(f"{home} has no specific.tsv. Run with a compendium."))
    print_cpu(home)
