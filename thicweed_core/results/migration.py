"""Turn a model of format 1 into today's.

It had no found motifs: each cluster and each partner had sites of its own. So each becomes a motif
under its old name, with no scale for a share.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.predictor import Logo, Predictor
from thicweed_core.model.refined.background import Background
from thicweed_core.model.refined.extensions import extended
from thicweed_core.model.refined.model import Model, Pattern
from thicweed_core.model.regression import Regression
from thicweed_core.model.repeats import REPEAT
from thicweed_core.model.settings import Settings

Stored = dict[str, Any]
Reader = Callable[[str, tuple], NDArray]  # of an array, by its name and its shape


def from_first_format(
    outline: Stored,
    array: Reader,
    settings: Settings,
    background: Background,
    logos: tuple[Logo, ...],
) -> tuple[Model, Predictor]:
    stored, count = outline["regression"], len(outline["clusters"])
    cores = {core["id"]: core for core in outline["cores"]}
    places = stored["length"] * (1 + settings.reverse_complements)
    rates = {name: places * np.exp(-core["least_score"]) for name, core in cores.items()}
    leading = _leading(outline, array, [rates.get(logo.id) for logo in logos])
    flat, nowhere = np.ones(1), np.zeros(len(background.words))
    partners = [
        Pattern(
            array(cores[each.id]["weights"], ("W", 4)), flat, each.kind, rates[each.id], nowhere
        )
        for each in logos[count:]
    ]
    motifs, patterns = [logo for logo in logos if logo.kind != REPEAT], leading + partners
    patterns = [
        replace(pattern, kind=logo.kind, motif=motifs.index(logo) + 1 if logo in motifs else 0)
        for pattern, logo in zip(patterns, logos, strict=True)
    ]
    patterns += [_pattern(each, array) for each in outline["rivals"]]
    model = Model(settings, background, tuple(patterns), (), (), 0, count)
    if outline["has_controls"]:
        null = [
            _null_sites(p, cores[motifs[p.motif - 1].id], array)
            for p in patterns
            if p.motif and cores
        ]
        bases = max((core["null_bases"] for core in cores.values()), default=1)
        odds = array(outline["null_odds"], (None,))
        model = replace(model, null_sites=tuple(null), null_bases=bases, null_odds=odds)

    # The features were those of the patterns, of any of them, and of the partners.
    old, features = array(stored["features"], (None,)), np.zeros(len(patterns) + 1)
    plain = [i for i, cluster in enumerate(outline["clusters"]) if not cluster["extension"]]
    features[[*plain, -1, *range(count, len(logos))]] = old
    words, unseen = array(stored["words"], ("K",)), np.zeros(0, np.int64)
    intercepts = np.array([float(stored["intercept"])])
    regression = Regression(
        intercepts, features[None], words[None], float(stored["length"]), unseen
    )
    unbound = array(outline["unbound"], (4, 4, 4))
    return model, Predictor((*logos[:count], *motifs), unbound, regression)


def _pattern(stored: Stored, array: Reader) -> Pattern:
    weights, density = array(stored["weights"], ("W", 4)), array(stored["density"], (None,))
    shares = array(stored["shares"], ("S",))
    return Pattern(
        weights, density, str(stored["kind"]), shares.mean(), shares, float(stored["fee"])
    )


def _leading(outline: Stored, array: Reader, rates: list[float | None]) -> list[Pattern]:
    """By cluster. One with an extension was a part of its parent's sites, and is now a pattern."""
    parents, found = [_pattern(each, array) for each in outline["patterns"]], []
    for cluster, rate in zip(outline["clusters"], rates, strict=False):
        pattern = parents[cluster["pattern"]]
        if part := cluster["extension"]:
            weights = array(part["weights"], (None, 5))[:, :4]
            pattern = extended(pattern, weights, part["first"], part["shift"], part["share"])
        elif rate:
            pattern = replace(pattern, rate=rate)
        pattern = pattern.flipped() if cluster["reverse"] else pattern
        found.append(replace(pattern, shift=int(cluster["shift"])))
    return found


def _null_sites(pattern: Pattern, core: Stored, array: Reader) -> NDArray[np.float64]:
    """The posteriors of the controls' sites, of which the scores were kept and not the places."""
    nats = array(core["null_scores"], (None,))
    odds = np.exp(nats - core["least_score"]) * np.resize(
        pattern.density / pattern.density.mean(), len(nats)
    )
    return odds / (1 + odds)
