"""What the simulated study plants. The factors are invented; their motifs echo real ones."""

from dataclasses import dataclass, replace


@dataclass(frozen=True, kw_only=True)
class Architecture:
    """A kind of site, and the chromatin around it. `consensus` is in IUPAC codes."""

    name: str
    consensus: str
    strength: float  # median signalValue
    openness: float  # height of the DNase peak
    phasing: float = 0.0  # how firmly nucleosomes line up beside the site, 0 to 1
    conservation: float = 0.0  # PhastCons over the motif
    promoter: bool = False  # a gene starts just downstream, and is transcribed
    again: int = 0  # bases downstream at which the site comes a second time


@dataclass(frozen=True)
class Factor:
    name: str
    cell: str
    mixture: dict[Architecture, int]  # how many peaks hold each


def _rest(name: str, spacer: str, strength: float) -> Architecture:
    consensus = f"TTCAGCACC{spacer}GGACAGCKCC"
    return Architecture(
        name=name, consensus=consensus, strength=strength, openness=3, phasing=0.7, conservation=0.8
    )


CTCF = Architecture(
    name="CTCF-like",
    consensus="TGGCCASCAGGGGGCGCTR",
    strength=90,
    openness=5,
    phasing=1,
    conservation=0.6,
)
THAP11 = Architecture(
    name="THAP11-like",
    consensus="ACTACAAYTCCCAGMATGC",
    strength=160,
    openness=12,
    phasing=0.2,
    conservation=0.95,
    promoter=True,
)
NFY = Architecture(
    name="NFY-like",
    consensus="YCAGCCAATCAGMG",
    strength=70,
    openness=9,
    conservation=0.4,
    promoter=True,
)
NFY_TWICE = replace(NFY, name="NFY-like, twice", again=31)  # three turns of the helix
AP1 = Architecture(
    name="AP-1-like", consensus="RGATGACTCATCY", strength=45, openness=7, conservation=0.3
)
GATA = Architecture(
    name="GATA-like",
    consensus="CTGNNNNNNNCAGATAAGR",
    strength=60,
    openness=4,
    phasing=0.3,
    conservation=0.5,
)
REST = _rest("REST-like", "AT", strength=200)
REST_WIDE = _rest("REST-like, spacer 8", "N" * 8, strength=80)
NO_MOTIF = Architecture(name="none", consensus="", strength=15, openness=1)

CELLS = ("simulated cell 1", "simulated cell 2")
FACTORS = (
    Factor("alpha", CELLS[0], {CTCF: 260, THAP11: 180, REST: 80, NO_MOTIF: 60}),
    Factor("beta", CELLS[0], {REST: 260, REST_WIDE: 160, CTCF: 100, NO_MOTIF: 60}),
    Factor("gamma", CELLS[0], {NFY: 200, NFY_TWICE: 80, THAP11: 140, CTCF: 100, NO_MOTIF: 60}),
    Factor("delta", CELLS[1], {AP1: 340, CTCF: 140, NO_MOTIF: 60}),
    Factor("epsilon", CELLS[1], {GATA: 300, AP1: 180, NO_MOTIF: 60}),
)

SEED = 2018
FIDELITY = 0.9  # the chance that a motif's base follows its consensus, and is not random
SITE_SPREAD = 12  # standard deviation of a site's distance from the summit, in bases
IN_REPEAT = 0.08  # the share of peaks that touch a soft-masked repeat
