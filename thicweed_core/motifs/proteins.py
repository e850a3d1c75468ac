"""The proteins of a motif database, and the spellings by which people name them."""

import re
from dataclasses import dataclass

from thicweed_core.base.motif import Motif
from thicweed_core.motifs.database import Database
from thicweed_core.motifs.synonyms import symbol_of

# What JASPAR, HOCOMOCO, HOMER, CIS-BP, TRANSFAC, UniPROBE, ENCODE and SELEX sets add to a name.
_DECORATION = re.compile(
    r"^MA\d{4}\.\d+[._]|^\((?=.+\)_\()|\)_\(.*|(?<=.)\(.*|\.H\d\d[A-Z].*"
    r"|^[A-Z]\$|_(?:0\d|Q\d(?:_0\d)?|known\d+|disc\d+)$"
    r"|_(?:HUMAN|MOUSE|DBD|full|primary|secondary)(?![A-Za-z]).*"
)
# What a ChIP's target may carry beside the protein's name: eGFP-ZNF143, POLR2AphosphoS5.
_TAG = r"(?:\dx)?(?:e?[GY]FP|FLAG|HA|V5|HaloTag|mCherry)"
_ADDITION = re.compile(rf"(?i)^{_TAG}[-_: ]+|[-_: ]+{_TAG}$|(?<=.)[-_ ]?phospho[STY]\d.*")
_GREEK = {"α": "a", "β": "b", "γ": "g", "δ": "d", "ε": "e", "κ": "k"}  # noqa: RUF001
_GREEK |= {"alpha": "a", "beta": "b", "gamma": "g", "delta": "d", "epsilon": "e", "kappa": "k"}
_GREEK_LETTER = re.compile("|".join(_GREEK))
_OF_HOCOMOCO = re.compile(r"\.H\d\d[A-Z]")
# One of several names, as in REST-NRSF. It keeps its letter and number: c-Jun, ceh-18, PU.1.
_WORD = re.compile(r"(?:\b[^\W\d_]-)?[^\W_]+(?:[-.]\d[^\W_]*)*")

MOST_STUDIES = 32


@dataclass(frozen=True)
class Proteins:
    """Proteins go by `key_of` their names."""

    of_motif: list[tuple[str, ...]]  # a composite, such as GATA1::TAL1, has several
    plain: dict[str, list[int]]  # the motifs that a protein has to itself, if any
    spelling: dict[str, str]
    family: dict[str, str]
    studies: dict[str, int]  # how much the database has on each, as a measure of renown
    aliases: dict[str, str]  # the database's own, and the ids of its motifs

    @classmethod
    def of(cls, database: Database) -> "Proteins":
        of_motif, plain = list[tuple[str, ...]](), dict[str, list[int]]()
        spelling, family = dict[str, str](), dict[str, str]()
        # JASPAR spells a vertebrate's protein as the mouse's or the human's, by its source.
        in_capitals = str(database.record.get("source")).endswith(":vertebrates")
        for motif, kin in zip(database.motifs, database.families, strict=True):
            names = protein_names(motif)
            of_motif.append(keys := tuple(map(key_of, names)))
            for key, name in zip(keys, names, strict=True):
                spelling.setdefault(key, name.upper() if in_capitals else name)
            if len(keys) == 1:
                family[keys[0]] = kin
                plain.setdefault(keys[0], []).append(len(of_motif) - 1)
        studies = {
            key: min(
                max(database.studies.get(name.upper(), 1), len(plain.get(key, ()))), MOST_STUDIES
            )
            for key, name in spelling.items()
        }
        aliases = {key_of(alias): key_of(name) for alias, name in database.aliases.items()}
        ids = {key_of(database.motifs[i].id): key for key, own in plain.items() for i in own}
        return cls(of_motif, plain, spelling, family, studies, ids | aliases)

    def named(self, factor: str) -> set[str]:
        """Those that a name such as `ctcf`, `eGFP-ZNF143`, `Oct4`, `Reb1p` or `TEAD` stands for."""
        factor = untagged(factor)
        words, whole = re.findall(r"[^\W_]+", factor), set(map(key_of, _WORD.findall(factor)))
        runs = [words[i:j] for i in range(len(words)) for j in range(i + 1, len(words) + 1)]
        keys = sorted((key_of("".join(run)) for run in runs), key=len, reverse=True)
        for key in keys[:1] + [key for key in keys[1:] if len(key) > 1]:
            if found := self._called(key):
                return found
            # nhr-25 is not the family nhr.
            if len(key) > 2 and key in (keys[0], *whole) and len(found := self._members(key)) > 1:
                return found
        return set()

    def _called(self, key: str) -> set[str]:
        """The protein of this name, or else those that have it as a synonym or among several."""
        if key in self.spelling:
            return {key}
        symbol = symbol_of(key)
        found = {
            protein
            for protein, name in self.spelling.items()
            for word in [protein, *map(key_of, _WORD.findall(name))]
            if symbol_of(word) == symbol and (len(word) > 2 or word == protein)
        }
        others = (self.aliases.get(key), re.sub(r"(?<=\d)P$", "", key))
        return found or {other for other in others if other in self.spelling}

    def _members(self, stem: str) -> set[str]:
        member = re.compile(re.escape(stem) + ("[A-Z]" if stem[-1].isdigit() else r"(\d|[A-Z])"))
        return set(filter(member.fullmatch, self.spelling))


def protein_names(motif: Motif) -> list[str]:
    """Without a database's decorations, and with gene symbols for HOCOMOCO's mnemonics."""
    whole = motif.name or motif.id
    names = list(filter(None, _DECORATION.sub("", whole).split("::"))) or [whole]
    return [symbol_of(name) for name in names] if _OF_HOCOMOCO.search(whole) else names


def untagged(factor: str) -> str:
    return _ADDITION.sub("", factor)


def key_of(name: str) -> str:
    """The same for `C/EBPβ` and `Cebpb`, or for `Nkx2.5` and `NKX2-5`."""
    latin = _GREEK_LETTER.sub(lambda letter: _GREEK[letter[0]], name.lower())
    return re.sub(r"[\W_]", "", latin).upper() or name


def factor_key(factor: str) -> str:
    """One spelling for all names of a factor, such as PU.1, Spi1 and eGFP-SPI1."""
    return symbol_of(key_of(untagged(factor)))
