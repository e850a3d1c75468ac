"""Give each allele its flanks, or the reason why it has no score.

The genome says how a list is to be read. Each reading has evidence, in bits: what the file's layout
suggests, and how much better than by chance its first alleles then fit.
"""

import logging
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from functools import cache
from itertools import chain, islice, product
from os import PathLike
from os.path import commonprefix
from typing import NamedTuple

import numpy as np
from pyfaidx import Fasta

from thicweed_core.analysis.prediction.stretches import read_clipped
from thicweed_core.annotation.summary import counted
from thicweed_core.base.cache import default_cache
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.alleles import Allele, Layout, read_alleles, vcf_header
from thicweed_core.sequences.index import chromosome_lengths, open_genome
from thicweed_core.sequences.names import check_versions, genome_names, match_chromosome

log = logging.getLogger(__name__)

Alleles = StrPath | Iterable[tuple[str, str]]

OF_ALLELE = ("id", "chrom", "position", "ref", "alt", "status")
ALLELE_STATUSES = {
    "scored": "scored",
    "short_flanks": "with a flank too short for a whole site",
    "no_flanks": "with no known base on either side",
    "no_alt": "with no ALT",
    "symbolic": "with a symbolic or unknown REF or ALT",
    "chromosome_missing": "with no place, or on a chromosome that the genome lacks",
    "past_end": "past an end of the chromosome",
    "ref_mismatch": "with a REF that is not the genome's",
    "ambiguous": "that could be an insertion or a deletion",
}
MANY = 0.1  # of the REFs differ; single errors are far rarer
REPEAT_ROOM = 50  # bases beyond the flank, in which an indel of a repeat could as well lie
SAMPLE = 500  # alleles that settle the reading
MISFIT, LEAD = -4.5, 2  # bits: of an allele that the genome lacks, and that a reading must win by
BATCH_BASES = 2_000_000

_ORDERS = ("the first allele", "either allele", "the second allele")
_EITHER = 1
_DOUBTS = {"named": (0, 3, 7), "usual": (0, 1, 5), "free": (4, 0, 4)}  # bits against each order
_OTHER_ASSEMBLY = "It is probably of another assembly, or has alleles of both strands."
_COMPLEMENT = str.maketrans("ACGT", "TGCA")
_BASES = re.compile(r"([ACGTN]+|-) (N*[ACGT][ACGTN]*|-)", re.IGNORECASE)
_PLINK = {"23": "X", "24": "Y"}


class Context(NamedTuple):
    allele: Allele
    status: str
    ref: str = ""  # empty if there is to be no score
    alt: str = ""
    origin: int = 0  # where both sequences start on the chromosome
    swapped: bool = False  # whether the genome has the alt

    @property
    def cells(self) -> tuple:
        """Those of `OF_ALLELE`."""
        name, ref, alt, chrom, position = self.allele
        return name, *((chrom, position, ref, alt) if chrom else [None] * 4), self.status


def allele_batches(
    source: Alleles, genome: StrPath | None, cache: StrPath | None, flank: int, least: int
) -> Iterator[list[Context]]:
    """With `flank` bases each side, of which `least` should be known. The log counts them."""
    batch, size, counts = [], 0, Counter[str]()
    for context in _contexts(source, genome, cache or default_cache(), flank, least):
        batch.append(context)
        counts[context.status] += 1
        if (size := size + max(len(context.ref) + len(context.alt), 200)) >= BATCH_BASES:
            yield batch
            batch, size = [], 0
    yield batch
    log.info(counted(counts.total(), "allele"))
    for status in filter(counts.get, ALLELE_STATUSES):
        level = logging.INFO if status == "scored" else logging.WARNING
        log.log(level, f"{counts[status]:>11,} {ALLELE_STATUSES[status]}")


def _contexts(
    source: Alleles, genome: StrPath | None, cache: StrPath, flank: int, least: int
) -> Iterator[Context]:
    if not isinstance(source, str | PathLike):
        for number, pair in enumerate(source, 1):
            if isinstance(pair, str) or len(pair) != 2 or not all(pair):
                raise InputError(f"Entry {number} is not a pair. Give two sequences, ref and alt.")
            yield _unplaced(Allele(str(number), *pair), least)
        return
    layout, alleles = read_alleles(source)
    if not layout:
        yield from (_unplaced(allele, least) for allele in alleles)
    elif genome:
        with open_genome(genome, cache) as fasta:
            yield from _Placer(fasta, layout, source).contexts(alleles, flank + REPEAT_ROOM, least)
    else:
        raise InputError("has places, and no flanks. Give its genome as --genome.", source)


def _unplaced(allele: Allele, least: int) -> Context:
    both = allele.ref.upper(), allele.alt.upper()
    left, right = (commonprefix([t[::step] for t in both]) for step in (1, -1))  # noqa: RUF071
    return _flanked(Context(allele, "scored", *both), left[-least:], right[-least:], least)


def _flanked(context: Context, left: str, right: str, least: int) -> Context:
    """By the `least` bases on each side of the change."""
    if not (known := len((left + right).replace("N", ""))):
        return Context(context.allele, "no_flanks")
    return context if known == 2 * least else context._replace(status="short_flanks")


class _Placer:
    def __init__(self, genome: Fasta, layout: Layout, path: StrPath) -> None:
        self.genome, self.layout, self.path = genome, layout, path
        self.lengths, self.name_of = chromosome_lengths(genome), cache(self._name_of)
        stated, self.is_provisional = vcf_header(path)
        genome_names(stated, self.lengths, path, are_lengths=True)

    def contexts(self, alleles: Iterator[Allele], flank: int, least: int) -> Iterator[Context]:
        head, sample, counts = [], list[Allele](), Counter[str]()
        while len(sample) < SAMPLE and (allele := next(alleles, None)):
            head.append(allele)
            sample += [allele] * (not self._fault(allele))
        reading = self._reading(sample)
        for allele in chain(head, alleles):
            yield (context := self._place(allele, *reading, flank, least))
            counts["fit" if context.ref else context.status] += 1
        wrong = counts["ref_mismatch"] + counts["past_end"]
        if counts["chromosome_missing"] == counts.total():
            ours = ", ".join(islice(self.lengths, 3))
            raise InputError(f"none of its chromosomes is in the genome ({ours}).", self.path)
        if wrong > max(2, MANY * (wrong + counts["fit"])):
            fact = f"{wrong:,} of {wrong + counts['fit']:,} alleles do not fit the genome."
            raise InputError(f"{fact} {_OTHER_ASSEMBLY}", self.path)

    def _reading(self, sample: list[Allele]) -> tuple[int, int]:
        """What to add to each position, and which of `_ORDERS` the genome has."""
        layout, readings = self.layout, []
        for shift, minus in product((0, 2 * layout.first_base - 1), (False, True)):
            fits = list(filter(None, (self._fits(each, shift, minus) for each in sample)))
            first, second = np.array(fits, bool).reshape(-1, 2).T
            bits = np.where([first, first | second, second], [[2], [1], [2]], MISFIT).sum(axis=1)
            bits += np.array([0, sum(first & second), 0]) - _DOUBTS[layout.order]
            bits -= layout.certainty * abs(shift) + (layout.certainty + 4) * minus
            # Most alleles may well be in one order. An indel's can be trusted only if all are.
            is_mixed = min(sum(first & ~second), sum(second & ~first)) > len(first) / 100
            order = _EITHER if is_mixed or self.is_provisional else int(bits.argmax())
            readings.append((bits.max(), shift, minus, order))
        (best, shift, minus, order), (next_best, *_) = sorted(readings, reverse=True)[:2]
        if best < -layout.certainty:
            raise InputError(f"does not fit the genome. {_OTHER_ASSEMBLY}", self.path)
        if minus:
            raise InputError("has alleles of the minus strand. Give those of the plus.", self.path)
        if best < next_best + LEAD:
            message = "fits the genome in two ways, as if counted from 0 or from 1. Give it as VCF."
            raise InputError(message, self.path)
        log.info(
            f"{self.path}: read with {layout.columns}. Positions count from "
            f"{layout.first_base - shift}, and the genome has {_ORDERS[order]}."
        )
        return shift, order

    def _fault(self, allele: Allele) -> str:
        if allele.alt in ("", "."):
            return "no_alt"
        if not _BASES.fullmatch(f"{allele.ref} {allele.alt}"):
            return "symbolic"
        if not (chrom := self.name_of(allele.chrom)):
            return "chromosome_missing"
        return "" if 0 < allele.position <= self.lengths[chrom] else "past_end"

    def _read(self, allele: Allele, start: int, beyond: int) -> str:
        end = allele.position + max(len(allele.ref), len(allele.alt)) + beyond
        return read_clipped(self.genome, self.name_of(allele.chrom), start, end).upper()

    def _fits(self, allele: Allele, shift: int, minus: bool) -> list[bool]:
        """Whether the genome has each allele; nothing where it has only N."""
        text = self._read(allele, allele.position - 1 + shift, 0)
        both = [each.translate(_COMPLEMENT)[::-1] if minus else each for each in _bases(allele)]
        return [text.startswith(each) for each in both if text.strip("N")]

    def _place(self, given: Allele, shift: int, order: int, flank: int, least: int) -> Context:
        if shift and given.ref != "-":
            given = given._replace(position=given.position + shift)
        if fault := self._fault(given):
            return Context(_named(*given), fault)
        (name, ref, alt, chrom, position), both = given, _bases(given)
        origin = max(position - 1 - flank, 0)
        text, at = self._read(given, origin, flank), position - 1 - origin
        if not text[max(at - least, 0) : at + least].strip("N"):
            return Context(_named(*given), "no_flanks")
        first, second = text.startswith(both[0], at), text.startswith(both[1], at)
        if len(both[0]) != len(both[1]):
            first, second = first and order <= _EITHER, second and order >= _EITHER
            if first and second:
                return Context(_named(*given), "ambiguous")
        if not (first or second):
            return Context(_named(*given), "ref_mismatch")
        own, other = both if first else both[::-1]
        at += not own  # inserted bases follow the position
        left, right = text[:at], text[at + len(own) :]
        if "-" in (ref, alt):  # anchored, as in a VCF
            ref, alt, position = left[-1:] + both[0], left[-1:] + both[1], origin + at
        swapped, texts = not first and self.layout.order == "named", (text, left + other + right)
        allele = _named(name, *((ref, alt) if first or swapped else (alt, ref)), chrom, position)
        context = Context(allele, "scored", texts[swapped], texts[not swapped], origin, swapped)
        return _flanked(context, left[-least:], right[:least], least)

    def _name_of(self, chrom: str) -> str:
        if name := chromosome_of(chrom, self.lengths):
            check_versions({chrom: name}, self.lengths, self.path)
        return name


def chromosome_of(chrom: str, available: Container[str]) -> str:
    """What `available` calls it, or nothing. PLINK numbers the sex chromosomes."""
    other = _PLINK.get(chrom.removeprefix("chr"), chrom)
    return match_chromosome(chrom, available) or match_chromosome(other, available) or ""


def _bases(allele: Allele) -> tuple[str, str]:
    return allele.ref.upper().strip("-"), allele.alt.upper().strip("-")


def _named(name: str, ref: str, alt: str, chrom: str, position: int) -> Allele:
    name = name if name.strip(".") else f"{chrom}:{position}:{ref}:{alt}"
    return Allele(name, ref, alt, chrom, position)
