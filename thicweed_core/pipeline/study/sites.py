"""Lay the simulated peaks out on chromosomes, and write their motifs into the sequence."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.base.sequences import COMPLEMENT, encode
from thicweed_core.pipeline.study import design
from thicweed_core.pipeline.study.design import Architecture, Factor

CHROMOSOMES = ("chrSim1", "chrSim2", "chrSim3")

_MARGIN = 12_000  # free bases at each end, so that wide windows fit
_GAPS = (2_400, 4_400)  # between neighbouring summits
_DOMAINS = 8  # on each chromosome: a run of promoters, then a stretch without genes
_BACKGROUND = (0.28, 0.22, 0.22, 0.28)
_REPEAT_LENGTH = 300
_REPEAT_DIVERGENCE = 0.15
_IUPAC = {"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC", "N": "ACGT"}


@dataclass(frozen=True, kw_only=True)
class Site:
    factor: Factor
    architecture: Architecture
    chrom: str
    summit: int
    centre: int  # the middle base of the motif
    reverse: bool
    in_repeat: bool
    strength: float

    @property
    def direction(self) -> int:
        return -1 if self.reverse else 1

    @property
    def strand(self) -> str:
        return "-" if self.reverse else "+"


@dataclass(frozen=True, eq=False)
class Chromosome:
    name: str
    length: int
    sites: list[Site]  # from left to right


def place_sites(rng: Generator) -> list[Chromosome]:
    peaks = [
        (factor, architecture)
        for factor in design.FACTORS
        for architecture, count in factor.mixture.items()
        for _ in range(count)
    ]
    shares = np.array_split(rng.permutation(len(peaks)), len(CHROMOSOMES))
    return [
        _chromosome(name, [peaks[i] for i in share], rng)
        for name, share in zip(CHROMOSOMES, shares, strict=True)
    ]


def simulate_sequences(chromosomes: list[Chromosome], rng: Generator) -> dict[str, bytes]:
    """Random DNA with the motifs, and with copies of one repeat in lower case."""
    element = rng.integers(4, size=_REPEAT_LENGTH)
    texts = {}
    for chromosome in chromosomes:
        codes = rng.choice(4, chromosome.length, p=_BACKGROUND)
        masked = np.zeros(chromosome.length, bool)
        for site in chromosome.sites:
            start = site.summit + (30 if site.in_repeat else int(rng.integers(300, 1_500)))
            copy = slice(start, start + _REPEAT_LENGTH)
            kept = rng.random(_REPEAT_LENGTH) > _REPEAT_DIVERGENCE
            codes[copy], masked[copy] = np.where(kept, element, codes[copy]), True
            _plant(codes, site, rng)
            if step := site.direction * site.architecture.again:
                _plant(codes, replace(site, centre=site.centre + step), rng.spawn(1)[0])
        texts[chromosome.name] = np.frombuffer(b"ACGTacgt", np.uint8)[codes + 4 * masked].tobytes()
    return texts


def _chromosome(name: str, peaks: list[tuple[Factor, Architecture]], rng: Generator) -> Chromosome:
    peaks = sorted(peaks, key=lambda peak: (rng.integers(_DOMAINS), not peak[1].promoter))
    summits = (_MARGIN + rng.integers(*_GAPS, len(peaks)).cumsum()).tolist()
    sites = [
        Site(
            factor=factor,
            architecture=architecture,
            chrom=name,
            summit=summit,
            centre=summit + round(rng.normal(0, design.SITE_SPREAD)),
            reverse=rng.random() < 0.5,
            in_repeat=rng.random() < design.IN_REPEAT,
            strength=architecture.strength * rng.lognormal(0, 0.4),
        )
        for (factor, architecture), summit in zip(peaks, summits, strict=True)
    ]
    return Chromosome(name, summits[-1] + _MARGIN, sites)


def _plant(codes: NDArray[np.int64], site: Site, rng: Generator) -> None:
    consensus = site.architecture.consensus
    choices = [_IUPAC.get(letter, letter) for letter in consensus]
    word = encode("".join(bases[rng.integers(len(bases))] for bases in choices))
    places = site.centre + site.direction * (np.arange(len(word)) - len(word) // 2)
    faithful = rng.random(len(word)) < design.FIDELITY
    codes[places[faithful]] = (COMPLEMENT[word] if site.reverse else word)[faithful]
