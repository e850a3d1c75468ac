"""A factor's motif is found under the names that each database gives it."""

from zipfile import ZipFile

import pytest

from benchmarks.synthetic import word_motif
from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.motifs.database import load_database
from thicweed_core.motifs.labels import label_motifs, motifs_of

SITE = Motif("site", word_motif("TACGGATCCAGT"), 100)
ROWS = ["\t".join(f"{p:.3f}" for p in row) for row in SITE.probabilities]
MNEMONICS = {
    **{"YY1": "TYY1", "RELA": "TF65", "TP53": "P53", "ZNF263": "ZN263", "STAT5A": "STA5A"},
    **{"HOXB13": "HXB13", "POU3F2": "PO3F2", "TFAP2C": "AP2C", "NFE2L2": "NF2L2", "AR": "ANDR"},
    **{"ZBTB7A": "ZBT7A", "ZKSCAN1": "ZKSC1", "THAP11": "THA11", "THRA": "THA", "EBF1": "COE1"},
    **{"ARNTL": "BMAL1", "ZNF354A": "Z354A", "NKX2-5": "NKX25", "STAT1": "STAT1"},
}
HOMER = {
    "REST": ["REST-NRSF"],
    "MYC": ["c-Myc"],
    "MYCN": ["n-Myc"],
    "SPI1": ["PU.1"],
    "ZNF143": ["ZNF143|STAF"],
    "JUN": ["Jun-AP1", "c-Jun-CRE"],
    "JUND": ["JunD"],
    "RELA": ["NFkB-p65"],
    "NFE2": ["NF-E2"],
    "NF-YA": [],
}


@pytest.mark.parametrize("ending", ["_HUMAN.H11MO.0.A", ".H12CORE.0.P.B"])
def test_hocomoco(tmp_path, ending):
    known = [Motif(name + ending, SITE.probabilities, 9) for name in MNEMONICS.values()]
    write_meme(tmp_path / "known", known)
    database = load_database(tmp_path / "known")
    found = {factor: [m.id for m in motifs_of(factor, database)] for factor in MNEMONICS}
    assert found == {factor: [name + ending] for factor, name in MNEMONICS.items()}


def test_homer(tmp_path):
    titles = [f">ACGT\t{name}(Zf)/cells/Homer\t6.5" for names in HOMER.values() for name in names]
    (tmp_path / "known").write_text("\n".join(line for t in titles for line in [t, *ROWS]))
    database = load_database(tmp_path / "known")
    assert {factor: [m.name for m in motifs_of(factor, database)] for factor in HOMER} == HOMER


@pytest.mark.parametrize(
    ("id", "name", "factor", "text"),
    [
        ("AT5G01234", "MP00999", "at5g01234", "AT5G01234"),
        ("AT5G01234", "ABC1", "AT5G01234", "ABC1"),
    ],
)
def test_a_gene_may_stand_where_the_id_does(tmp_path, id, name, factor, text):
    write_meme(tmp_path / "known", [Motif(id, SITE.probabilities, 9, name)])
    assert label_motifs([SITE], tmp_path / "known", factor=factor) == [(text, True)]


def test_encodes_own_motifs(tmp_path):
    rows = (f"{letter} {row}" for letter, row in zip("TMCGGAKCCAGN", ROWS, strict=True))
    (tmp_path / "known").write_text("\n".join([">ABC1_disc2 ABC1_K562:MEME#1", *rows]))
    (known,) = load_database(tmp_path / "known").motifs
    assert (known.id, known.name, known.consensus) == ("ABC1_disc2", "", SITE.consensus)
    assert label_motifs([SITE], tmp_path / "known", factor="abc1") == [("ABC1", True)]


def test_an_entry_without_a_matrix_is_counted(tmp_path, caplog):
    (tmp_path / "known").write_text("\n".join([">M1_2.00", ">M2_2.00", *ROWS, ">M3_2.00"]))
    assert [motif.id for motif in load_database(tmp_path / "known").motifs] == ["M2_2.00"]
    assert "2 entries have no matrix" in caplog.text


def test_cis_bp_as_it_is_downloaded(tmp_path, caplog):
    header = "Pos\tA\tC\tG\tT\n"
    matrix = header + "".join(f"{n}\t{row}\n" for n, row in enumerate(ROWS, 1))
    table = "TF_ID Motif_ID TF_Name|T1 M1_2.00 Abc1|T2 M1_2.00 Def|T3 . Ghi|T4 M2_2.00 Jkl"
    with ZipFile(tmp_path / "known.zip", "w") as archive:
        archive.writestr("TF_Information.txt", table.replace(" ", "\t").replace("|", "\n"))
        archive.writestr("pwms_all_motifs/M1_2.00.txt", matrix)
        archive.writestr("pwms_all_motifs/M2_2.00.txt", header)
    database = load_database(tmp_path / "known.zip")
    assert [(m.name, m.consensus) for m in database.motifs] == [
        (name, SITE.consensus) for name in ("Abc1", "Def")
    ]
    assert "1 entries have no matrix" in caplog.text
    (tmp_path / "joined").write_text(matrix * 2)
    load_database(tmp_path / "joined")
    assert "2 motifs have no name" in caplog.text


def test_weights_are_not_probabilities(tmp_path):
    write_meme(tmp_path / "known", [Motif("pattern", SITE.probabilities - 0.1, 9)])
    with pytest.raises(InputError, match=r"holds weights.* not probabilities"):
        load_database(tmp_path / "known")


def test_streme_states_its_sites(tmp_path):
    position = '<pos A="0.7" C="0.1" G="0.1" T="0.1"/>'
    xml = f'<STREME><motif id="1-AA" total_sites="57">{position * 2}</motif></STREME>'
    (tmp_path / "streme.xml").write_text(xml)
    assert load_database(tmp_path / "streme.xml").motifs[0].sites == 57
