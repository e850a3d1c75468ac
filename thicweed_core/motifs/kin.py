"""Name a site by the proteins that fit it: one, a family's stem, or a few leading members."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Container, Mapping
from statistics import fmean
from string import digits

from thicweed_core.motifs.proteins import Proteins

# A fit is a motif's gain, as a share of the best motif's.
CLOSE = 0.8  # the logo cannot rule such a protein out
ALIKE = 0.5  # such a protein does not speak against its stem
MOST_NAMES = 3
SHORTEST_STEM = 3

_SPREAD = 0.12  # a fit that is lower by this much has 1/e of the say
_LEAST_SAY = 0.4  # of the leading name's
_CROWD = 5  # so many stems of one family go by the family's name


def leading_stems(fits: Mapping[str, list[float]], proteins: Proteins) -> dict[str, list[str]]:
    """The names, each with its proteins. These have a say by renown and by their motifs' `fits`."""
    alike = {key: max(own) for key, own in sorted(fits.items()) if max(own) >= ALIKE}
    close = [key for key in alike if alike[key] >= CLOSE]
    by_start = defaultdict[str, list[str]](list)
    for key in fits:
        by_start[key[:2]].append(key)
    starts = {key[:length] for key in close for length in range(2, len(key) + 1)}
    shared = [start for start in starts if _is_stem(start, by_start[start[:2]], alike)]
    members = defaultdict[str, list[str]](list)
    for key in alike:
        members[min((s for s in shared if is_under(key, s)), key=len, default=key)].append(key)
    says = {k: proteins.studies[k] * fmean(math.exp(f / _SPREAD) for f in fits[k]) for k in alike}

    # ETS for a crowd of the family "Ets-related", if the database has an ETS protein.
    family = proteins.family[max(says, key=says.__getitem__)]
    kin = {key for key in close if proteins.family[key] == family}
    crowd = [stem for stem, keys in members.items() if kin.intersection(keys)]
    namesake = re.split(r"\W", family.upper())[0]
    if len(crowd) >= _CROWD and namesake in {*crowd, *(key.rstrip(digits) for key in fits)}:
        joined = [key for stem in crowd for key in members.pop(stem)]
        members[namesake] += joined
    totals = {stem: sum(says[key] for key in keys) for stem, keys in members.items()}
    ranked = sorted(totals, key=lambda stem: -totals[stem])[:MOST_NAMES]
    leading = (stem for stem in ranked if totals[stem] >= _LEAST_SAY * totals[ranked[0]])
    return {stem: members[stem] for stem in sorted(leading)}


def spelt(stem: str, proteins: Proteins) -> str:
    """A stem too short to be known by, such as SP or YY, goes by its best-studied member."""
    if len(stem) < SHORTEST_STEM and stem not in proteins.spelling:
        members = sorted(key for key in proteins.spelling if is_under(key, stem))
        stem = max(members, key=proteins.studies.__getitem__)
    return proteins.spelling.get(stem, stem)


def is_under(key: str, stem: str) -> bool:
    """A stem cuts no number in two, and only a number may follow a very short one."""
    rest = key.removeprefix(stem)
    if rest in ("", key):
        return not rest
    if rest[0].isdigit() and stem[-1].isdigit():
        return False
    return len(stem) >= SHORTEST_STEM or (len(stem) > 1 and rest.isdigit())


def _is_stem(start: str, known: list[str], alike: Container[str]) -> bool:
    """FOX is, since most proteins that start so are alike; ZNF is not.

    Nor is GAT: a start is too short if most of its members go on in the same way.
    """
    under = [key for key in known if is_under(key, start)]
    members = [key for key in under if key in alike]
    if not members or 2 * len(members) < len(under):
        return False
    branches = Counter(re.findall(r"\d+|.?", key[len(start) :])[0] for key in members)
    return start in members or 2 * max(branches.values()) <= len(members)
