"""A known layout keeps its meaning when columns are added, or else a warning names the doubt."""

import numpy as np
import pytest

from tests.io.peaks.test_columns import PEAKS, WITH_SUMMIT, WITHOUT_SUMMIT, written
from thicweed_core.base.errors import InputError
from thicweed_core.io.peaks.reader import read_peak_file
from thicweed_core.io.peaks.table import Named

NARROW = "chr1 {a} {b} p 900 . {x} 6.1 4.1 {o}"
BROAD = "chr1 {a} {b} p 900 . {x} 6.1 4.1"
BED6 = "chr1 {a} {b} p {x} ."
SUMMITS = [peak[2] for peak in PEAKS]
MIDPOINTS = [(a + b) // 2 for a, b, _, _ in PEAKS]
STRENGTHS = [peak[3] for peak in PEAKS]

LAYOUTS = WITH_SUMMIT | WITHOUT_SUMMIT | {"narrowPeak": NARROW, "broadPeak": BROAD, "BED6": BED6}
LAYOUTS |= {"BED5": "chr1 {a} {b} p {x}", "HOMER": "p chr1 {a1} {b} + {x}"}
ADDED = {
    "flag": lambda rng, a, b: [rng.integers(3)],
    "count": lambda rng, a, b: [rng.integers(60)],
    "figure": lambda rng, a, b: [f"{rng.gamma(2, 9):.3f}"],
    "distance": lambda rng, a, b: [rng.integers(-90_000, 90_000)],
    "gene": lambda rng, a, b: [f"GENE{rng.integers(99)}"],
    "strand": lambda rng, a, b: [rng.choice(["+", "-"])],
    "position": lambda rng, a, b: [rng.integers(a, b)],
    "far interval": lambda rng, a, b: ["chr1", a + 70_000, b + 90_000],
    "overlap": lambda rng, a, b: ["chr1", a + 30, b + 50, "q", 7, ".", 2.5, 1.5, 0.5, 99],
}


def read(path, **named):
    peaks = read_peak_file(path, "0-based", Named(**named))
    return [peak.summit for peak in peaks], [peak.strength for peak in peaks]


def table(rng, template, kinds):
    *header, row = template.split("|")
    lines, peaks = [], np.random.default_rng(0)
    for n in range(1, 13):
        a, w = 60_000 * n, int(peaks.integers(300, 900))
        b, s, x = a + w, a + int(w * peaks.uniform(0.2, 0.8)), round(peaks.gamma(3, 9), 2)
        near = {"a1": a + 1, "s1": s + 1, "left": s - 10, "right": s + 10}
        added = [str(cell) for kind in kinds for cell in ADDED[kind](rng, a, b)]
        lines.append([*row.format(n=n, a=a, b=b, s=s, x=x, o=s - a, w=w, **near).split(), *added])
    titles = [[*line.split(), *(f"added{i}" for i in range(len(added)))] for line in header]
    return "".join("\t".join(cells).replace("~", " ") + "\n" for cells in titles + lines)


@pytest.mark.parametrize("name", LAYOUTS)
def test_added_columns_change_nothing_without_a_warning(tmp_path, caplog, name):
    rng, path = np.random.default_rng(list(name.encode())), tmp_path / "peaks"
    path.write_text(table(rng, LAYOUTS[name], []))
    plain, usual = read(path), set(caplog.messages)
    for _ in range(12):
        kinds = rng.choice(list(ADDED), rng.integers(1, 6)).tolist()
        path.write_text(table(rng, LAYOUTS[name], kinds))
        caplog.clear()
        found = read(path)
        news = " ".join(set(caplog.messages) - usual)
        for role, before, after in zip(("summit", "strength"), plain, found, strict=True):
            assert before == after or f"{role}_column" in news, (role, kinds)


@pytest.mark.parametrize("chrom", ["chr1", "1"])
@pytest.mark.parametrize(
    ("template", "summits"),
    [
        (f"{NARROW} chr1 {{left}} {{b}} q 900 . 3.5 2.5 1.5 10 {{w}}", SUMMITS),
        (f"{NARROW}.0 chr1 {{left}}.0 {{b}}.0", SUMMITS),
        (f"{NARROW} . -1 -1 . -1 . -1 -1 -1 -1 0", SUMMITS),
        (f"{BROAD} chr1 {{left}} {{b}} q", MIDPOINTS),
        (f"{BED6} chr1 {{a}} {{b}} 0.{{n}}", MIDPOINTS),
        (
            "chr1 {a} {b} {a},{left} {b},{right} 1.5,{x} 2.5,2.5 chr1:{left}-{right},chr1:{a}-{s}",
            SUMMITS,
        ),
        ("chr start end Conc Fold|chr1 {a} {b} {x} -{n}", MIDPOINTS),
        ("chr start end fold_change score|chr1 {a} {b} -{n}.5 {x}", MIDPOINTS),
        ("s_chr s_start s_end s_score p_chr p_start p_end|chr1 {a} {b} {x} chr1 1 {b}", MIDPOINTS),
        ("chrom1 start1 end1 summit1 score|chr1 {a} {b} {s} {x}", SUMMITS),
    ],
)
def test_joined_and_merged_tables_need_no_setting(tmp_path, caplog, template, summits, chrom):
    assert read(written(tmp_path, template.replace("chr1", chrom))) == (summits, STRENGTHS)
    assert "To settle this" not in caplog.text


def test_read_counts_are_no_summits_unless_the_user_says_so(tmp_path, caplog):
    path = written(tmp_path, f"{BED6} 3{{n}} 5{{n}} 8{{n}} 1{{n}}")
    assert read(path) == (MIDPOINTS, STRENGTHS)
    assert "column 10 may be the summit, but is not taken" in caplog.text
    caplog.clear()
    assert read(path, summit="10", strength="7") == ([51011, 82012, 93013], [31, 32, 33])
    assert not caplog.text


def test_a_signed_change_is_a_strength_only_with_a_warning(tmp_path, caplog):
    assert read(written(tmp_path, "chr start end Fold|chr1 {a} {b} -{n}"))[1] == [-1, -2, -3]
    assert "column 4 (Fold) is taken for the strength, but may be" in caplog.text


def test_clipped_peaks_are_called_so(tmp_path):
    path = written(tmp_path, NARROW)
    path.write_text(path.read_text().replace("82600", "82300"))
    with pytest.raises(InputError, match=r"line 2: .* look clipped.* summit_column=none"):
        read(path)
    assert read(path, summit="none")[0] == [51200, 82150, 93150]
