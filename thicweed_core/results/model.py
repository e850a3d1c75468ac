"""model.npz: a zip file of a JSON outline and NumPy arrays. docs/models.md gives the format."""

import io
import json
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.words import WORDS
from thicweed_core.io.files import replacing
from thicweed_core.model.predictor import Logo, Predictor, Strength
from thicweed_core.model.refined.background import Background
from thicweed_core.model.refined.model import Model, Pattern
from thicweed_core.model.refined.shares import Scale
from thicweed_core.model.regression import Regression
from thicweed_core.model.settings import Settings

MODEL_VERSION = 2

_OUTLINE = "model.json"
# The fields that are stored, each with its type, or with its shape if it is an array. A letter is
# a size that the whole model shares: W columns in a window, S strata, F fits, K words.
# None is any size. Square brackets stand for several of a kind.
_FIELDS: dict[type, dict[str, Any]] = {
    Model: {
        "background": Background,
        "patterns": [Pattern],
        "scales": [Scale],
        "null_sites": [(None,)],
        "null_bases": int,
        "clusters": int,
        "null_odds": (None,),
    },
    Predictor: {"logos": [Logo], "unbound": (4, 4, 4), "regression": Regression},
    Background: {
        "gc_edges": (None,),
        "cpg_edges": (None,),
        "cpg_rate": float,
        "stratum_of": (None, None),
        "words": ("S", 4, 4, 4),
        "smoother": ("S", "S"),
    },
    Pattern: {
        "weights": ("W", 4),
        "density": (None,),
        "kind": str,
        "rate": float,
        "shares": ("S",),
        "fee": float,
        "motif": int,
        "shift": int,
    },
    Scale: dict.fromkeys(("prior", "absent", "present", "absent_error", "present_error"), float),
    Logo: {
        "id": str,
        "kind": str,
        "probabilities": (None, 4),
        "start": int,
        "end": int,
        "peaks": int,
    },
    Regression: {
        "intercepts": ("F",),
        "features": ("F", None),
        "words": ("F", "K"),
        "length": float,
        "seen": (None,),
    },
}
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ValueError, LookupError, TypeError, OverflowError),
)


def write_model(path: Path, model: Model, predictor: Predictor) -> None:
    """The same model gives the same bytes."""
    members: dict[str, bytes] = {}

    def plain(value: Any, form: Any) -> Any:
        if isinstance(form, tuple):
            np.save(content := io.BytesIO(), np.ascontiguousarray(value), allow_pickle=False)
            members[f"{len(members)}.npy"] = content.getvalue()
            return str(len(members) - 1)
        if isinstance(form, list):
            return [plain(each, *form) for each in value]
        if form in _FIELDS:
            return {name: plain(getattr(value, name), own) for name, own in _FIELDS[form].items()}
        return form(value)

    outline = {"format_version": MODEL_VERSION, "settings": asdict(model.settings)}
    outline |= plain(model, Model) | plain(predictor, Predictor)
    if strength := predictor.strength:
        fitted = plain(strength.regression, Regression)
        outline["strength"] = fitted | {"quantiles": plain(strength.quantiles, (101,))}
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in {_OUTLINE: json.dumps(outline, indent=1).encode(), **members}.items():
            member = zipfile.ZipInfo(name)  # which has no date
            member.external_attr = 0o644 << 16
            archive.writestr(member, content)


def read_model(path: Path) -> tuple[Model, Predictor]:
    """Nothing in the file is run. Its sizes are checked, as the kernels check no bounds."""
    content = io.BytesIO(path.read_bytes())
    try:
        with zipfile.ZipFile(content) as archive:
            outline = json.loads(archive.read(_OUTLINE))
            if outline["format_version"] <= MODEL_VERSION:
                return _checked(*_built(outline, lambda name: archive.read(f"{name}.npy")))
    except _DAMAGE:
        message = "is damaged or cut short. Copy it again, or run thicweed cluster again."
        raise InputError(message, path) from None
    raise InputError("was written by a newer thicweed. Upgrade to use it.", path)


def _built(outline: dict[str, Any], read: Callable[[str], bytes]) -> tuple[Model, Predictor]:
    settings = Settings(**outline["settings"])
    sizes = {"W": settings.window, "K": WORDS}

    def array(name: str, shape: tuple) -> NDArray:
        values = np.lib.format.read_array(io.BytesIO(read(name)), allow_pickle=False)
        for wanted, size in zip(shape, values.shape, strict=True):
            wanted = sizes.setdefault(wanted, size) if isinstance(wanted, str) else wanted
            _require(wanted in (None, size))
        _require(values.dtype in (np.float64, np.int64) and np.isfinite(values).all())
        return values

    def built(stored: Any, form: Any, **others: Any) -> Any:
        if isinstance(form, tuple):
            return array(stored, form)
        if isinstance(form, list):
            return tuple(built(each, *form) for each in stored)
        if form in _FIELDS:
            own = {name: built(stored[name], each) for name, each in _FIELDS[form].items()}
            return form(**own, **others)
        return form(stored)

    if outline["format_version"] == 1:
        from thicweed_core.results.migration import from_first_format  # which imports the search

        parts = built(outline["background"], Background), built(outline["logos"], [Logo])
        return from_first_format(outline, array, settings, *parts)
    if strength := outline.get("strength"):
        strength = Strength(built(strength, Regression), array(strength["quantiles"], (101,)))
    return built(outline, Model, settings=settings), built(outline, Predictor, strength=strength)


def _checked(model: Model, predictor: Predictor) -> tuple[Model, Predictor]:
    background, logos = model.background, predictor.logos
    strata, edges = background.stratum_of, (background.gc_edges, background.cpg_edges)
    _require(strata.dtype == np.int64 and strata.shape == tuple(len(e) + 1 for e in edges))
    _require(strata.min() >= 0 and strata.max() < len(background.words) <= LANES)
    _require(all(len(each.density) and each.rate >= 0 for each in model.patterns))
    motifs, regression = len(logos) - model.clusters, predictor.regression
    _require({each.motif for each in model.patterns} | {0} == {*range(motifs + 1)})
    _require({len(model.scales), len(model.null_sites)} <= {0, motifs})
    _require(all(0 <= each.start < each.end <= len(each.probabilities) for each in logos))
    _require(0 <= model.clusters <= len(model.patterns) and regression.length >= 1)
    for each in (predictor, predictor.strength or predictor):
        _require(each.regression.features.shape[1] == len(model.patterns) + 1)
    return model, predictor


def _require(condition: object) -> None:
    if not condition:
        raise ValueError("the parts of the model do not fit together")
