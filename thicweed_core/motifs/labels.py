"""What a biologist would call a motif, and whether it is a given factor's site."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.motifs.database import DEFAULT_DATABASE, Database, load_database
from thicweed_core.motifs.kin import ALIKE, CLOSE, SHORTEST_STEM, is_under, leading_stems, spelt
from thicweed_core.motifs.parsing import HALF_TOLL, Parser, Placed, least_merit, motif_tolls
from thicweed_core.motifs.pieces import LEFT, RIGHT, WHOLE, Columns, Pieces, energies, vectors
from thicweed_core.motifs.proteins import Proteins, key_of

UNKNOWN, FLAT = "unknown motif", "no clear motif"
LEAST_BASES = 3.0  # a logo with less than this many fixed bases' worth is flat
FAINT_BITS = 6.5  # so is one that is like nothing known, if its best six columns hold less

_AS_GOOD, _FAINTLY = 0.9, 0.25  # fits, as in `kin`
_PRESENT = 0.75  # of a known motif, for a longer site to hold it
# Of a logo, for the factor's motif to explain. A long logo holds many a word by chance.
MUCH, MOST = 1 / 3, 2 / 3
_LEAST_GAIN = 0.01
_LONGER = 12  # columns that a protein's long form has beyond its shortest motif
_CLEAR = 0.2  # the squared length of a column in which a base has 60%
_ARRANGEMENT = re.compile(
    r"( dimer|( left| right)? half sites?| long form| variant)?( \([^()]* bp\))?$"
)


class Label(NamedTuple):
    text: str
    own: bool | None  # None where the factor is not given, or the database has no motif of it


def label_motifs(
    motifs: Iterable[Motif], database: Database | StrPath = DEFAULT_DATABASE, *, factor: str = ""
) -> list[Label]:
    """Label each of the `motifs` from `database`. With the database `none`, every text is empty.

    The `factor` decides `own`, and is named in the label of each site of its own.
    """
    database = database if isinstance(database, Database) else load_database(database)
    if not database.motifs:
        return [Label("", None) for _ in motifs]
    labeller = _labeller(database)
    known = labeller.factor(factor)
    return [labeller.label(motif, known) for motif in motifs]


def motifs_of(factor: str, database: Database) -> list[Motif]:
    """The factor's known motifs, in any spelling of its name. Composites come last."""
    if not database.motifs or not (known := _labeller(database).factor(factor)):
        return []
    ranked = sorted(known.motifs, key=_labeller(database).is_composite.tolist().__getitem__)
    return [database.motifs[index] for index in ranked]


def is_named(label: str) -> bool:
    """Whether the label of a motif names anything known."""
    return label not in ("", UNKNOWN, FLAT)


def without_arrangement(label: str) -> str:
    """`GATA` for `GATA dimer (tandem, 4 bp)`, and `REST` for `REST left half site`."""
    return _ARRANGEMENT.sub("", label, count=1)


def variant_of(label: str) -> str:
    return f"{without_arrangement(label)} variant"


class _Site(NamedTuple):
    """Each array has an entry for each known motif."""

    name: str
    members: set[str]  # the proteins that the name stands for
    fits: NDArray[np.float32]  # its gain as a share of the best
    present: NDArray[np.float32]  # its gain as a share of the most that it could have


class _Reading(NamedTuple):
    merit: float
    text: str = UNKNOWN
    sites: tuple[_Site, ...] = ()
    pieces: int = 0  # a dimer has two, of one site


class _Factor(NamedTuple):
    name: str
    keys: set[str]
    motifs: list[int]
    kin: list[int]  # like motifs of proteins with like names

    def fit(self, site: _Site) -> float:
        return float(site.fits[self.motifs + self.kin].max())

    def binds(self, site: _Site) -> bool:
        fits = site.fits[self.motifs]
        is_listed = not self.keys.isdisjoint(site.members)
        is_inside = (fits >= ALIKE) & (site.present[self.motifs] >= _PRESENT)
        is_kin = self.fit(site) >= _AS_GOOD
        return bool(is_inside.any() or ((is_listed or is_kin) and fits.max() >= _FAINTLY))

    def named_in(self, reading: _Reading) -> str:
        """The label, with the factor's name before its site's unless that includes it."""
        names = re.split(r"/| \+ ", without_arrangement(reading.text))
        if any(is_under(key, key_of(name)) for key in self.keys for name in names):
            return reading.text
        site = max(reading.sites, key=self.fit).name
        return reading.text.replace(site, f"{self.name}/{site}", 1)


class _Labeller:
    def __init__(self, database: Database) -> None:
        self.known, self.proteins = database.motifs, Proteins.of(database)
        self.is_composite = np.array([len(keys) > 1 for keys in self.proteins.of_motif])
        studies = [min(map(self.proteins.studies.__getitem__, k)) for k in self.proteins.of_motif]
        self.tolls = motif_tolls(np.array(studies), self.is_composite)
        self.pieces = Pieces.of(self.known, divisible=~self.is_composite)
        self.firsts = np.flatnonzero(np.diff(self.pieces.motif, prepend=-1))
        self.energy = self.pieces.frames[self.firsts, :, 4].sum(axis=1) + 1e-6

    def factor(self, name: str) -> _Factor | None:
        if not (keys := self.proteins.named(name)):
            return None
        motifs = [i for i, named in enumerate(self.proteins.of_motif) if keys.intersection(named)]
        starts = tuple(key[:SHORTEST_STEM] for key in keys)
        kin = [i for key, own in self.proteins.plain.items() if key.startswith(starts) for i in own]
        alike = np.zeros(len(self.known), bool)
        for index in (i for i in motifs if not self.is_composite[i]):
            gains = self._gains(self._peaks(vectors(self.known[index].probabilities)), index)
            alike |= self._is_alike(gains, self.energy[index])
        spelling = self.proteins.spelling[min(keys)] if len(keys) == 1 else name
        return _Factor(spelling, keys, motifs, [index for index in kin if alike[index]])

    def label(self, motif: Motif, factor: _Factor | None) -> Label:
        not_own = False if factor else None
        if not motif.width or energies(logo := vectors(motif.probabilities)).sum() < LEAST_BASES:
            return Label(FLAT, not_own)
        is_faint = np.sort(motif.information)[-6:].sum() < FAINT_BITS
        reading = self._read(logo)
        is_sure = reading.merit >= least_merit(len(self.known))
        if factor and (sites := reading.sites):
            # The factor's motif is expected, so it need not stand out from a whole database.
            is_expected = all(factor.binds(site) and factor.fit(site) >= CLOSE for site in sites)
            if is_expected or (is_sure and any(map(factor.binds, sites))):
                return Label(factor.named_in(reading), True)
        if factor and self._shows(logo, factor, reading if is_sure else None):
            return Label(factor.named_in(reading) if is_sure else variant_of(factor.name), True)
        return Label(reading.text if is_sure else FLAT if is_faint else UNKNOWN, not_own)

    def _shows(self, logo: Columns, factor: _Factor, reading: _Reading | None) -> bool:
        """Whether the logo shows the factor's motif, though another's may fit it better.

        In the site of another family, such as CTCF's, a word like the factor's is mere chance
        unless it is most of that site.
        """
        needed, family = MUCH, self.proteins.family
        if reading:
            theirs = {family.get(key) for site in reading.sites for key in site.members}
            if not any(family.get(key) and family[key] in theirs for key in factor.keys):
                needed = max(MUCH, MOST / reading.pieces)
        plain = [index for index in factor.motifs if not self.is_composite[index]]
        gains, energy = self._gains(self._peaks(logo), -1), energies(logo).sum()
        return bool((self._is_alike(gains, energy) & (gains >= needed * energy))[plain].any())

    def _is_alike(self, gains: NDArray[np.float32], energy: float) -> NDArray[np.bool_]:
        """Which known motifs, with these `gains` on a logo of this `energy`, are like it."""
        return gains >= ALIKE * np.minimum(self.energy, energy)

    def _read(self, logo: Columns) -> _Reading:
        """The best reading of a logo. It has no sites if chance would do as well."""
        parser = Parser(logo, self.pieces, self.tolls, self.is_composite)
        merit, placed = parser.best()
        if merit < least_merit(1):
            return _Reading(merit)
        keys = self.proteins.of_motif[self.pieces.motif[placed[0].piece]]
        if len(placed) == 1 and len(keys) == 2:
            placed = parser.parts(*(self.proteins.plain.get(key, []) for key in keys)) or placed
        text, sites = self._one(parser, *placed) if len(placed) == 1 else self._two(logo, *placed)
        return _Reading(merit, text, tuple(sites), len(placed))

    def _one(self, parser: Parser, placed: Placed) -> tuple[str, list[_Site]]:
        chosen = self.pieces.motif[placed.piece]
        site = self._site([parser.every_peak], chosen)
        if self.pieces.side[placed.piece] != WHOLE:
            return f"{site.name} {self._half(parser, placed)}", [site]
        siblings = self.proteins.plain.get(self.proteins.of_motif[chosen][0], [chosen])
        shortest = min(self.known[index].width for index in siblings)
        is_long = min(placed.end, len(parser.logo)) - max(placed.start, 0) >= shortest + _LONGER
        return site.name + " long form" * (is_long and not self.is_composite[chosen]), [site]

    def _half(self, parser: Parser, placed: Placed) -> str:
        """Left and right are as the database has the motif. A palindrome's halves are alike."""
        pieces = self.pieces
        is_left = (pieces.side == LEFT) != pieces.reverse
        halves = (pieces.motif == pieces.motif[placed.piece]) & (pieces.side != WHOLE)
        other = parser.every_peak[halves & (is_left != is_left[placed.piece])].max()
        side = "left " if is_left[placed.piece] else "right "
        return side * bool(other < ALIKE * placed.gain) + "half site"

    def _two(self, logo: Columns, left: Placed, right: Placed) -> tuple[str, list[_Site]]:
        pieces, both = self.pieces, [left.piece, right.piece]
        is_left = np.arange(len(logo))[:, None] < (left.end + right.start) / 2
        parts = [self._peaks(logo * is_left), self._peaks(logo * ~is_left)]
        gap = _gap(logo, left.end, right.start)
        motifs, sides = pieces.motif[both].tolist(), pieces.side[both].tolist()
        if motifs[0] != motifs[1]:
            sites = [self._site([part], each) for part, each in zip(parts, motifs, strict=True)]
            return f"{' + '.join(sorted(site.name for site in sites))} ({gap} bp)", sites
        site = self._site(parts, motifs[0])
        is_tandem = pieces.reverse[left.piece] == pieces.reverse[right.piece]
        if is_tandem and sides == [LEFT, RIGHT]:
            shift = right.start - left.end - (pieces.start[right.piece] - pieces.end[left.piece])
            return site.name + f" (spacer {shift:+} bp)" * bool(shift), [site]
        kind = "dimer" if WHOLE in sides else "half sites"
        return f"{site.name} {kind} ({'tandem' if is_tandem else 'inverted'}, {gap} bp)", [site]

    def _site(self, parts: list[NDArray[np.float32]], chosen: int) -> _Site:
        """Which proteins fit the `_peaks` of the parts that a known motif was chosen for."""
        gains = np.mean([self._gains(part, chosen) for part in parts], axis=0)
        gains[chosen] = max(gains[chosen], _LEAST_GAIN)  # a cut through its core may leave it none
        fits = gains / gains[~self.is_composite].max(initial=_LEAST_GAIN)
        if self.is_composite[chosen]:
            stems, joint = {key: [key] for key in self.proteins.of_motif[chosen]}, " + "
        else:
            fits[self.is_composite & (fits < _AS_GOOD)] = 0
            listed = fits.tolist()
            by_protein = {key: [listed[i] for i in own] for key, own in self.proteins.plain.items()}
            stems, joint = leading_stems(by_protein, self.proteins), "/"
        name = joint.join(spelt(stem, self.proteins) for stem in stems)
        members = {key for keys in stems.values() for key in keys}
        return _Site(name, members, fits, gains / self.energy)

    def _peaks(self, logo: Columns) -> NDArray[np.float32]:
        return self.pieces.gains(logo).max(axis=1)

    def _gains(self, peaks: NDArray[np.float32], halved: int) -> NDArray[np.float32]:
        """The best of each known motif. All but one of them pay to be halved."""
        pays = (self.pieces.side != WHOLE) & (self.pieces.motif != halved)
        return np.maximum.reduceat(peaks - np.float32(HALF_TOLL) * pays, self.firsts)


_labeller = lru_cache(maxsize=2)(_Labeller)


def _gap(logo: Columns, end: int, start: int) -> int:
    """What a reader counts between two cores: from the first faint column to the last."""
    clear = np.flatnonzero(energies(logo) >= _CLEAR).tolist()
    last = max((column for column in clear if column < end), default=end)
    between = range(last + 1, min((column for column in clear if column >= start), default=start))
    faint = [column for column in between if column not in clear]
    return faint[-1] - faint[0] + 1 if faint else len(between)
