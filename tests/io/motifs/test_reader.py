"""One motif in the format of every database."""

import json

import numpy as np
import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.io.motifs.reader import read_motifs

COUNTS = np.array([[16, 1, 2, 1], [1, 1, 17, 1], [2, 2, 2, 14], [1, 15, 3, 1], [9, 1, 9, 1]])


def rows(matrix, start="", end=""):
    lines = (start.format(n) + "\t".join(map(str, row)) + end for n, row in enumerate(matrix, 1))
    return "\n".join(lines) + "\n"


def formats(counts):
    """The text, and the id and name that it gives."""
    shares, width = counts / 20, len(counts)
    matrix = f"letter-probability matrix: alength= 4 w= {width} nsites= 20\n{rows(shares)}---\n"
    odds = f"log-odds matrix: alength= 4 w= {width}\n{rows(counts - 5)}---\n"
    cis_bp = "Pos\tA\tC\tG\tT\n" + rows(shares, "{}\t")
    values = ("".join(f"<value>{share}</value>" for share in row) for row in shares)
    arrays = "".join(f"<alphabet_array>{row}</alphabet_array>" for row in values)
    page = json.dumps({"motifs": [{"id": "AG", "alt": "MEME-1", "pwm": shares.tolist()}]})
    return {
        "MEME 4": (f"MOTIF  1\twidth =  {width}  sites = 20\n{odds}{matrix}", "1", ""),
        "MEME 5": (f"MOTIF AG MEME-1\twidth = {width}\n{odds}{matrix}", "AG", "MEME-1"),
        "MEME's XML": (
            '<MEME><motif id="motif_1" name="AG" alt="MEME-1"><probabilities><alphabet_matrix>'
            f"{arrays}</alphabet_matrix></probabilities></motif></MEME>",
            *("AG", "MEME-1"),
        ),
        "MEME's HTML": (f"<html><script>\nvar data = {page};\n</script>", "AG", "MEME-1"),
        "HOMER": (
            f">AGTCR\tTF(Zf)/K562/Homer\t6.5\t-9\t0\n{rows(shares)}",
            "TF(Zf)/K562/Homer",
            "TF",
        ),
        "HOMER, de novo": (
            f">AGTCR\t1-AG,BestGuess:TF/MA1(0.9)\t6.5\n{rows(shares)}",
            *("1-AG,BestGuess:TF/MA1(0.9)", "TF"),
        ),
        "HOCOMOCO": (f">TF_HUMAN.H11MO.0.A\n{rows(counts * 1.5)}", "TF_HUMAN.H11MO.0.A", ""),
        "HOCOMOCO's weights": (f"TF.H12\n{rows(np.log(4 * shares))}", "TF.H12", ""),
        "JASPAR": (f"My motifs\n>M1 TF\n{rows(counts.T)}", "M1", "TF"),
        "TRANSFAC": (
            "VV  1\nXX\n//\nAC  M1\nXX\nID  V$TF_01\nNA  TF\nP0  A  C  G  T\n"
            f"{rows(counts, '0{}  ', '  N')}XX\nBA  20 sites\n//\n",
            *("M1", "TF"),
        ),
        "TRANSFAC, reordered": (f"ID M1\nPO T G C A\n{rows(counts[:, ::-1], '{} ')}", "M1", ""),
        "CIS-BP": (cis_bp, "known", ""),
        "CIS-BP, in bulk": (
            f"TF\tT0\nTF Name\tOther\nMotif\tM0\nPos\tA\tC\tG\tT\n\n"
            f"TF\tT1\nTF Name\tTF\nMotif\tM1\n{cis_bp}",
            *("M1", "TF"),
        ),
    }


@pytest.mark.parametrize("width", [5, 4])
@pytest.mark.parametrize("name", formats(COUNTS))
def test_every_format_gives_the_same_motif(tmp_path, name, width):
    text, *names = formats(COUNTS[:width])[name]
    (tmp_path / "known.txt").write_text(text)
    (motif,) = read_motifs(tmp_path / "known.txt")
    assert [motif.id, motif.name] == names
    assert motif.probabilities == pytest.approx(COUNTS[:width] / 20)


def test_transfac_entries_keep_their_own_names(tmp_path):
    entry = "AC M{0}\nID F{0}\nP0 A C G T\n" + rows(COUNTS, "{} ") + "XX\nCC note\n//\n"
    (tmp_path / "known").write_text(entry.format(1) + entry.format(2))
    assert [(m.id, m.name) for m in read_motifs(tmp_path / "known")] == [("M1", "F1"), ("M2", "F2")]


def test_too_many_motifs_are_refused_before_any_is_parsed(tmp_path):
    (tmp_path / "known").write_text(">broken\n" * 50_001)
    with pytest.raises(InputError, match="passes the limit of 50,000 motifs"):
        read_motifs(tmp_path / "known")


def test_a_position_number_is_never_taken_for_a_count(tmp_path):
    (tmp_path / "known").write_text("Pos,A,C,G,T\n1,0.7,0.1,0.1,0.1\n2,,0.1,0.1,0.1\n")
    with pytest.raises(InputError, match="not whole"):
        read_motifs(tmp_path / "known")
