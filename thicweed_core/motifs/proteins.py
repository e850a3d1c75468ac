"""The proteins of a motif database, and the spellings by which people name them."""

import re
from dataclasses import dataclass

from thicweed_core.base.motif import Motif
from thicweed_core.motifs.database import Database

# What JASPAR's files, HOCOMOCO, HOMER, CIS-BP, TRANSFAC, UniPROBE and SELEX sets add to a name.
_DECORATION = re.compile(
    r"^MA\d{4}\.\d+[._]|^\((?=.+\)_\()|\)_\(.*|(?<=.)\(.*|\.H\d\d[A-Z].*"
    r"|^[A-Z]\$|_(?:0\d|Q\d(?:_0\d)?)$"
    r"|_(?:HUMAN|MOUSE|DBD|full|primary|secondary)(?![A-Za-z]).*"
)
_GREEK = {"α": "a", "β": "b", "γ": "g", "δ": "d", "ε": "e", "κ": "k"}  # noqa: RUF001
_GREEK |= {"alpha": "a", "beta": "b", "gamma": "g", "delta": "d", "epsilon": "e", "kappa": "k"}
_GREEK_LETTER = re.compile("|".join(_GREEK))
# Everyday names that JASPAR's aliases lack.
_NICKNAMES = {"PU1": "SPI1", "OCT1": "POU2F1", "OCT2": "POU2F2", "OCT4": "POU5F1", "AP1": "JUN"}
_NICKNAMES |= {"NRF2": "NFE2L2", "BORIS": "CTCFL", "ER": "ESR1", "PR": "PGR", "BLIMP1": "PRDM1"}


MOST_STUDIES = 32


@dataclass(frozen=True)
class Proteins:
    """Proteins go by `key_of` their names."""

    of_motif: list[tuple[str, ...]]  # a composite, such as GATA1::TAL1, has several
    plain: dict[str, list[int]]  # the motifs that a protein has to itself, if any
    spelling: dict[str, str]
    family: dict[str, str]
    studies: dict[str, int]  # how much the database has on each, as a measure of renown
    aliases: dict[str, str]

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
        return cls(of_motif, plain, spelling, family, studies, aliases | _NICKNAMES)

    def named(self, factor: str) -> set[str]:
        """Those that a name such as `ctcf`, `eGFP-ZNF143`, `Oct4`, `Reb1p` or `TEAD` stands for."""
        words = re.findall(r"[^\W_]+", factor)
        runs = [words[i:j] for i in range(len(words)) for j in range(i + 1, len(words) + 1)]
        keys = sorted((key_of("".join(run)) for run in runs), key=len, reverse=True)
        for key in keys[:1] + [key for key in keys[1:] if len(key) > 1]:
            for meant in (key, self.aliases.get(key), re.sub(r"(?<=\d)P$", "", key)):
                if meant in self.spelling:
                    return {meant}
            member = re.compile(re.escape(key) + ("[A-Z]" if key[-1].isdigit() else r"(\d|[A-Z])"))
            if len(key) > 2 and len(members := set(filter(member.fullmatch, self.spelling))) > 1:
                return members
        return set()


def protein_names(motif: Motif) -> list[str]:
    whole = motif.name or motif.id
    return list(filter(None, _DECORATION.sub("", whole).split("::"))) or [whole]


def key_of(name: str) -> str:
    """The same for `C/EBPβ` and `Cebpb`, or for `Nkx2.5` and `NKX2-5`."""
    latin = _GREEK_LETTER.sub(lambda letter: _GREEK[letter[0]], name.lower())
    return re.sub(r"[\W_]", "", latin).upper() or name
