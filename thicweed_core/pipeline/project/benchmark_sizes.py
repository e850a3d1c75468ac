"""How much work Figures 2 and 3 do."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class BenchmarkSize:
    files: int  # for each value of c
    counts: tuple[int, ...]  # sequences in a file
    timed_length: int  # of the simulated sequences that are timed
    timed_peaks: int  # in the largest sample of real peaks
    timed_datasets: int
    peaks_per_dataset: int


SIZES = {
    "quick": BenchmarkSize(
        files=4,
        counts=(1000,),
        timed_length=100,
        timed_peaks=1000,
        timed_datasets=8,
        peaks_per_dataset=1000,
    ),
    "full": BenchmarkSize(
        files=20,
        counts=(1000, 5000),
        timed_length=1000,
        timed_peaks=2000,
        timed_datasets=100,
        peaks_per_dataset=30_000,
    ),
}
