"""The files of the patterns that were fitted and not reported."""

from pathlib import Path

from thicweed_core.io.motifs.meme import read_meme, write_meme
from thicweed_core.io.tsv import check_ids, read_numbers, read_tsv, write_tsv
from thicweed_core.model.result import Clustering, Unreported

UNREPORTED_FILES = ("unreported.tsv", "unreported.meme")


def write_unreported(clustering: Clustering, folder: Path) -> None:
    patterns, both_strands = clustering.unreported, clustering.settings.reverse_complements
    write_meme(folder / "unreported.meme", [p.motif for p in patterns], both_strands=both_strands)
    columns: dict[str, list] = {
        "motif": [p.motif.id for p in patterns],
        "consensus": [p.motif.consensus for p in patterns],
        "size": [p.motif.sites for p in patterns],
        "share": [round(p.share, 5) for p in patterns],
        "control_share": [round(p.control_share, 5) for p in patterns],
        "reason": [p.reason for p in patterns],
    }
    write_tsv(folder / "unreported.tsv", columns)


def read_unreported(folder: Path) -> tuple[Unreported, ...]:
    """Nothing for the published method, or for a folder of a release that listed none."""
    if not (path := folder / "unreported.tsv").is_file():
        return ()
    table = read_tsv(path, ["motif", "share", "control_share", "reason"])
    motifs = read_meme(folder / "unreported.meme")
    check_ids(table["motif"], [motif.id for motif in motifs], path)
    shares = (read_numbers(table[name]).tolist() for name in ("share", "control_share"))
    return tuple(map(Unreported, motifs, *shares, table["reason"]))
