"""Small p-values, as base-10 logarithms, which do not underflow."""

import math

SIGNIFICANCE = 0.01  # what a corrected p-value must be below


def log10_normal_tail(z: float) -> float:
    """The chance that a standard normal number is over z."""
    if z < 30:
        return math.log10(math.erfc(z / math.sqrt(2)) / 2)
    return (-z * z / 2 - math.log(z * math.sqrt(2 * math.pi))) / math.log(10)


def log10_binomial_tail(successes: int, trials: int, chance: float) -> float:
    """The chance of so many successes or more, bounded from above by a geometric series."""
    if successes <= trials * chance:
        return 0.0
    failures = trials - successes
    first = (
        math.lgamma(trials + 1)
        - math.lgamma(successes + 1)
        - math.lgamma(failures + 1)
        + successes * math.log(chance)
        + failures * math.log1p(-chance)
    )
    ratio = failures / (successes + 1) * chance / (1 - chance)
    return min((first - math.log1p(-ratio)) / math.log(10), 0.0)


def is_significant(log10_p: float) -> bool:
    return log10_p < math.log10(SIGNIFICANCE)


def corrected(log10_p: float, tests: int) -> float:
    """Bonferroni's bound for the best of several tests."""
    return min(log10_p + math.log10(tests), 0.0)
