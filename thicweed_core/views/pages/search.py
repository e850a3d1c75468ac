"""What the pages' search knows beyond the names that they show."""

from collections.abc import Iterable

from thicweed_core.annotation.summary import marked_name
from thicweed_core.model.result import Cluster
from thicweed_core.motifs.synonyms import NICKNAMES

# Everyday names of sites and complexes, each with how its proteins' names start, or with its DNA.
_SITES = {
    "ap1": ["fos", "jun", "batf"],
    "ap2": ["tfap2"],
    "cargbox": ["srf"],
    "ccaatbox": ["nfy"],
    "ebox": ["canntg"],
    "forkhead": ["fox", "fkh"],
    "gcbox": ["sp1", "sp2", "klf"],
    "isre": ["irf"],
    "nfkb": ["rel"],
    "tatabox": ["tbp"],
}
EVERYDAY = {name.lower(): [protein.lower()] for name, protein in NICKNAMES.items()} | _SITES


def findable(names: Iterable[str], motifs: Iterable[Cluster]) -> dict[str, list[str]]:
    """The argument of `findable` in search.js, for something of these names with these motifs."""
    motifs = list(motifs)
    return {
        "names": list(names),
        "labels": list(map(marked_name, motifs)),
        "words": [motif.core.consensus for motif in motifs],
    }
