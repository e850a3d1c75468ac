"""Give each allele its flanks from the genome, or the reason why it has no score."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from pyfaidx import Fasta

from thicweed_core.analysis.prediction.stretches import read_clipped
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.alleles import Allele, stated_lengths
from thicweed_core.sequences.index import chromosome_lengths
from thicweed_core.sequences.names import check_versions, genome_names, match_chromosome

log = logging.getLogger(__name__)

SCORED = "scored"
ALLELE_STATUSES = {
    SCORED: "scored",
    "no_alt": "with no ALT",
    "symbolic": "with a symbolic or unknown ALT",
    "chromosome_missing": "on a chromosome that the genome lacks",
    "past_end": "past an end of the chromosome",
    "ref_mismatch": "with a REF that is not the genome's",
}
MANY = 0.1  # of the REFs differ; single errors are far rarer
REPEAT_ROOM = 50  # bases beyond the flank, in which an indel of a repeat could as well lie

_CAUSES = {
    "swapped": "REF and ALT seem to be swapped: the genome has the ALT",
    "left": "The positions seem to be one too high",
    "right": "The positions seem to be one too low. A VCF counts from 1",
    "opposite": "The alleles seem to be those of the minus strand",
}
_OTHER_ASSEMBLY = "The variants and the genome are probably of different assemblies"
_COMPLEMENT = str.maketrans("ACGT", "TGCA")


class Context(NamedTuple):
    allele: Allele
    status: str
    ref: str = ""
    alt: str = ""
    origin: int = 0  # where both sequences start on the chromosome


def contexts_of(
    alleles: Iterable[Allele], genome: Fasta | None, flank: int, path: StrPath | None
) -> Iterator[Context]:
    """One for each allele. After the last, the log says how many have each status."""
    placer = None if genome is None else _Placer(genome, flank + REPEAT_ROOM, path or "")
    counts = Counter[str]()
    for allele in alleles:
        if not allele.chrom:
            context = Context(allele, SCORED, allele.ref, allele.alt)
        elif placer:
            context = placer.place(allele)
        else:
            raise InputError(
                "is a VCF file, which has no flanks. Give its genome as --genome.", path
            )
        counts[context.status] += 1
        yield context
    log.info(f"{counts.total():,} alleles")
    for status in filter(counts.get, ALLELE_STATUSES):
        level = logging.INFO if status == SCORED else logging.WARNING
        log.log(level, f"{counts[status]:>11,} {ALLELE_STATUSES[status]}")
    if placer:
        placer.judge(counts)


class _Placer:
    def __init__(self, genome: Fasta, flank: int, path: StrPath) -> None:
        self.genome, self.flank, self.path = genome, flank, path
        self.lengths, self.clues = chromosome_lengths(genome), Counter[str]()
        genome_names(stated_lengths(path), self.lengths, path, are_lengths=True)
        self.name_of = cache(self._name_of)

    def place(self, allele: Allele) -> Context:
        ref, alt, start = allele.ref.upper(), allele.alt.upper(), allele.position - 1
        if alt in ("", "."):
            return Context(allele, "no_alt")
        if alt.strip("ACGTN") or not alt.strip("N"):
            return Context(allele, "symbolic")
        if not (chrom := self.name_of(allele.chrom)):
            return Context(allele, "chromosome_missing")
        if start < 0 or start + len(ref) > self.lengths[chrom]:
            return Context(allele, "past_end")
        origin = max(start - self.flank, 0)
        text = read_clipped(self.genome, chrom, origin, start + len(ref) + self.flank).upper()
        at = start - origin
        if text.startswith(ref, at):
            return Context(allele, SCORED, text, text[:at] + alt + text[at + len(ref) :], origin)
        found = (alt, at), (ref, at - 1), (ref, at + 1), (ref.translate(_COMPLEMENT)[::-1], at)
        self.clues.update(
            c for c, args in zip(_CAUSES, found, strict=True) if text.startswith(*args)
        )
        return Context(allele, "ref_mismatch")

    def judge(self, counts: Counter[str]) -> None:
        """Say why, if much of the file does not fit the genome."""
        wrong = counts["ref_mismatch"] + counts["past_end"]
        checked = wrong + counts[SCORED]
        if counts["chromosome_missing"] and not checked:
            message = (
                f"none of its chromosomes is in the genome ({', '.join(islice(self.lengths, 3))}). "
                "Give the genome that the file was made for."
            )
            raise InputError(message, self.path)
        if wrong > 2 and wrong > MANY * checked:
            causes = [_CAUSES[clue] for clue, n in self.clues.most_common() if n > 0.8 * wrong]
            log.warning(
                f"{self.path}: {wrong:,} of {checked:,} alleles do not fit the genome. "
                f"{[*causes, _OTHER_ASSEMBLY][0]}. Others may fit by chance, so mend the file "
                "before you use any score."
            )

    def _name_of(self, chrom: str) -> str | None:
        if name := match_chromosome(chrom, self.lengths):
            check_versions({chrom: name}, self.lengths, self.path)
        return name
