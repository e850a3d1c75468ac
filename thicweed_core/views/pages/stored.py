"""What a data set's folder holds beside its clustering: its name, its tracks and its genes."""

from pathlib import Path

from thicweed_core.annotation.effects import read_effects
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.io.files import safe_id
from thicweed_core.views.pages.digest import Digest, read_digest
from thicweed_core.views.pages.files import DATASET_SUMMARY

_TABLE = ".tsv.gz"


def stored_summary(folder: Path) -> Digest | None:
    """None for a folder that the workflow did not write."""
    return read_digest(path) if (path := folder / DATASET_SUMMARY).is_file() else None


def stored_tracks(folder: Path) -> list[Track]:
    """In the panel's order. Each one's `path` is that of its table of signal."""
    summary = stored_summary(folder)
    kinds = summary.tracks if summary and summary.tracks is not None else _guessed_kinds(folder)
    tracks = [
        Track(name, kind, folder / "panel" / (safe_id(name) + _TABLE))
        for name, kind in kinds.items()
    ]
    return sorted(tracks, key=lambda track: list(KINDS).index(track.kind))


def stored_tss(folder: Path) -> Path | None:
    return path if (path := folder / "panel/tss.tsv").is_file() else None


def _guessed_kinds(folder: Path) -> dict[str, str]:
    """For folders that do not record their tracks. The kind, which sets only the colours, is told
    by the name.
    """
    names = sorted(path.name.removesuffix(_TABLE) for path in folder.glob(f"panel/*{_TABLE}"))
    if (folder / "effects.tsv").is_file():  # it spells them out, and omits tables of earlier runs
        effects = read_effects(folder / "effects.tsv")
        measures = (effect.measure for effect in effects if effect.source == "track")
        whole = (each.removesuffix(", sense").removesuffix(", antisense") for each in measures)
        names = [name for name in whole if safe_id(name) in names]
    return {name: next((k for k in KINDS if k in name.casefold()), "auto") for name in names}
