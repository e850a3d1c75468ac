import numpy as np
import pytest

from thicweed_core import InputError
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.motifs.database import load_database

ROWS = "A [ 8 0 1 ]\nC [ 0 0 1 ]\nG [ 2 10 1 ]\nT [ 0 0 7 ]\n"
SHARES = [[0.8, 0, 0.2, 0], [0, 0, 1, 0], [0.1, 0.1, 0.1, 0.7]]


def load(tmp_path, text):
    (tmp_path / "known.txt").write_text(text)
    return load_database(tmp_path / "known.txt")


def summary(database):
    return [(m.id, m.name, m.sites, m.probabilities.tolist()) for m in database.motifs]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("release", "group"), [("2026", "vertebrates"), ("2018", "insects")])
def test_a_release_holds_what_pyjaspar_gives(release, group):
    from pyjaspar import jaspardb

    database = jaspardb(release=f"JASPAR{release}")
    theirs = database.fetch_motifs(collection="CORE", tax_group=[group])
    database.conn.close()
    database = load_database(f"jaspar{release}:{group}")
    ours = {motif.id: motif for motif in database.motifs}
    assert set(ours) == {motif.matrix_id for motif in theirs}
    for motif in theirs:
        counts = np.transpose([motif.counts[base] for base in "ACGT"])
        shares = counts / counts.sum(axis=1, keepdims=True)
        assert np.allclose(ours[motif.matrix_id].probabilities, shares)
    assert database.record["release"] == release


def test_the_cache_changes_nothing_be_it_cold_warm_damaged_or_unwritable(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    cold, warm = load_database(), load_database()
    (cached,) = (tmp_path / "thicweed/motifs").iterdir()
    cached.write_bytes(cached.read_bytes()[:-32])
    damaged = load_database()
    monkeypatch.setenv("XDG_CACHE_HOME", str(cached))
    for other in (warm, damaged, load_database()):
        assert (summary(other), other.families) == (summary(cold), cold.families)
    assert "GATA" in cold.families[[m.name for m in cold.motifs].index("GATA2")]


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        "8 0 1\n0 0 1\n2 10 1\n0 0 7\n",
        "t:\t0\t0\t7\ng:\t2\t10\t1\n\nc:\t0\t0\t1\na:\t8\t0\t1",
        "A|8.00 0 1\nC|0 0 1\nG|2 1e1 1\nU|0 0 7",
    ],
)
def test_jaspar_files_are_read_in_all_their_forms(tmp_path, rows):
    (motif,) = load(tmp_path, "# mine\n>M1.2\tmy factor\n" + rows).motifs
    assert (motif.id, motif.name, motif.sites) == ("M1.2", "my factor", 10)
    assert np.allclose(motif.probabilities, SHARES)
    assert load(tmp_path, rows).motifs[0].id == "known"


def test_a_meme_file_is_a_database_too(tmp_path):
    write_meme(tmp_path / "m", load(tmp_path, ">a\n" + ROWS).motifs)
    assert np.allclose(load_database(tmp_path / "m").motifs[0].probabilities, SHARES)


def test_repeated_ids_are_told_apart(tmp_path, caplog):
    motifs = load(tmp_path, "".join(f">{id}\n{ROWS}" for id in ("a", "a", "a_2"))).motifs
    assert [motif.id for motif in motifs] == ["a", "a_3", "a_2"]
    assert "1 motifs repeat an id" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no motif"),
        (">a\nACGTACGT\n", "line 2: is not a row of counts"),
        (">a\n" + ROWS.replace("8", "-8"), "line 2: is not a row of counts"),
        (">a\n" + ROWS.replace("8", "nan"), "line 2: is not a row of counts"),
        (">a\n" + ROWS.replace("8 ", ""), "line 1: starts a motif that is not whole"),
        (">a\n" + ROWS.replace("C", "A"), "line 1: starts a motif that is not whole"),
        (">\n" + ROWS, "without a name"),
        (">a\n" + ("1 " * 201 + "\n") * 4, "a has 201 columns"),
    ],
    ids=range(8),
)
def test_bad_files_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)


@pytest.mark.parametrize(
    ("source", "message"),
    [("JASPAR2025", "JASPAR2024, "), ("JASPAR2026:fish", "vertebrates"), ("jasper", "not a file")],
)
def test_unknown_sources_are_refused(source, message):
    with pytest.raises(InputError, match=message):
        load_database(source)
