"""The simulated tracks: each site's shape on a noisy background."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pyBigWig
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.io.files import replacing
from thicweed_core.pipeline.study import layout
from thicweed_core.pipeline.study.sites import Chromosome, Site

Values = NDArray[np.float64]
Shape = Callable[[Site, Values], Values]  # of offsets from the site, on its motif's strand

_NUCLEOSOME_SPACING = 185


def write_tracks(chromosomes: list[Chromosome], folder: Path, rng: Generator) -> None:
    def write(file: str, shape: Shape, *, step: int = 10, reach: int = 1_100) -> None:
        """Only the surroundings of sites get values, which keeps the files small."""
        middles = np.arange(-reach, reach, step) + (step - 1) / 2
        with replacing(folder / file) as scratch, pyBigWig.open(str(scratch), "w") as bigwig:
            bigwig.addHeader([(chromosome.name, chromosome.length) for chromosome in chromosomes])
            for site in (site for chromosome in chromosomes for site in chromosome.sites):
                if values := shape(site, site.direction * middles).tolist():
                    first = site.centre - reach
                    bigwig.addEntries(site.chrom, first, values=values, span=step, step=step)

    def reads(mean: Values, depth: float) -> Values:
        return rng.poisson(mean * depth) / depth

    def dnase_in(cell: str) -> Shape:
        return lambda site, x: reads(_dnase(site, x, bound=site.factor.cell == cell), 2)

    def conservation(site: Site, x: Values) -> Values:
        aligned = rng.random() > 0.03  # some sites have no alignment, and so no score
        scores = _conservation(site, x) * rng.uniform(0.6, 1.1) + rng.beta(0.3, 4, len(x))
        return np.minimum(scores, 1).round(2) if aligned else x[:0]

    for cell, file in layout.DNASE.items():
        write(file, dnase_in(cell))
    write(layout.NUCLEOSOMES, lambda site, x: reads(_nucleosomes(site, x), 2))
    write(layout.PHASTCONS, conservation, step=1, reach=200)
    write(layout.TRANSCRIPTION, lambda site, x: reads(_transcription(site, x), 2))


def _bell(x: Values, width: float) -> Values:
    return np.exp(-0.5 * (x / width) ** 2)


def _dnase(site: Site, x: Values, *, bound: bool) -> Values:
    architecture = site.architecture
    height = architecture.openness * (site.strength / architecture.strength if bound else 0.1)
    return 0.3 + height * _bell(x, 260 if architecture.promoter else 120)


def _nucleosomes(site: Site, x: Values) -> Values:
    wave = -np.cos(2 * np.pi * (np.abs(x) - 40) / _NUCLEOSOME_SPACING) * _bell(x, 550)
    emptied = min(site.architecture.openness / 6, 0.9) * _bell(x, 80)
    return 2 * (1 + site.architecture.phasing * wave) * (1 - emptied)


def _conservation(site: Site, x: Values) -> Values:
    architecture = site.architecture
    return np.where(np.abs(x) <= len(architecture.consensus) / 2, architecture.conservation, 0.0)


def _transcription(site: Site, x: Values) -> Values:
    """The one signal that knows the strand: it lies downstream of promoter motifs only."""
    return 0.2 + 6 * site.architecture.promoter * (x > 60) * _bell(x - 60, 400)
