"""Results at a prompt, in the terminal and in a notebook."""

from dataclasses import replace

import nbformat
import pandas as pd
from nbclient import NotebookClient

from tests.built import CTCF, REST, described, planted, with_partner
from thicweed_core import write_clustering
from thicweed_core.views.overview import overview_of

CELLS = {
    "start": "import thicweed_core as thicweed",
    "clustering": "(found := thicweed.name_clusters(thicweed.cluster('a/sequences.fa')))",
    "finding": "(finding := thicweed.posmo('a/sequences.fa'))",
    "comparison": "thicweed.write_clustering(found, 'b', plots=False)\n"
    "thicweed.write_clustering(found, 'c', plots=False)\n"
    "(compared := thicweed.compare(['b', 'c']))",
    "found_motifs": "found.tables()['found_motifs']",
    "motifs": "finding.tables()['motifs']",
    "shares": "compared.tables()['shares']",
    "logos": "found.figures()['logos']",
    "finder's logos": "finding.figures()['logos']",
    "figure": "compared.figures()['comparison']",
}


def named(label="REST"):
    found = described(
        planted({REST: 50, CTCF: 30, REST[9:]: 20}, leftover=25),
        {"label": label, "own": True, "group": 1, "enrichment": 12.3},
        {"label": "CTCF", "own": False, "group": 2},
        {"label": "half", "own": True, "group": 1},
        controls=500,
    )
    return with_partner(found, "TGACTCA", "AP-1", 5)


def test_a_notebook_shows_each_result_its_tables_and_its_figures(tmp_path):
    write_clustering(planted({CTCF: 150, REST: 100}), tmp_path / "a", plots=False)
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS.values())))
    arguments = ["--HistoryManager.hist_file=:memory:"]
    NotebookClient(notebook, extra_arguments=arguments).execute(cwd=tmp_path)
    shown = {
        name: output.data
        for name, cell in zip(CELLS, notebook.cells, strict=True)
        for output in cell.outputs
        if output.output_type == "execute_result"
    }
    for name in ("clustering", "finding", "comparison"):
        assert shown[name]["text/html"].count("<img") >= 2
        assert len(shown[name]["text/plain"].splitlines()) < 20
    assert all(word in shown["clustering"]["text/plain"] for word in ("Of 250 peaks", "REST"))
    for name in ("found_motifs", "motifs", "shares"):
        assert 'class="dataframe"' in shown[name]["text/html"]
    for name in ("logos", "finder's logos", "figure"):
        assert len(shown[name]["image/png"]) > 10_000


def test_tables_are_those_of_the_folder_with_users_text_as_text(tmp_path):
    found = named("=<b>1")
    found = replace(found, sequences=replace(found.sequences, ids=[f"0{n}" for n in range(125)]))
    write_clustering(found, tmp_path, plots=False)
    tables = found.tables()
    assert set(tables) == {path.stem for path in tmp_path.glob("*.tsv")}
    assert list(tables["found_motifs"].share) == list(
        pd.read_table(tmp_path / "found_motifs.tsv").share
    )
    assert (tables["clusters"].label[0], tables["assignments"].id[1]) == ("=<b>1", "01")
    assert tables["assignments"].start.isna().sum() == 25
    assert "<b>" not in found._repr_html_() and "&lt;b&gt;1" in found._repr_html_()


def test_the_terminal_has_the_answer_the_motifs_and_the_variants_together():
    answer, motifs, clusters = str(overview_of(named())).split("\n\n")
    assert answer.startswith("Of 125 peaks, 40.0% (35.0 to 45.0%) hold")
    assert [line.split()[1] for line in motifs.splitlines()[2:]] == [
        *("40.0%", "24.0%", "16.0%", "40.0%")
    ]
    rows = [line.split() for line in clusters.splitlines()[2:]]
    assert [(row[0], row[-1]) for row in rows] == [
        *(("1", "(own)"), ("3", "(own)"), ("2", "CTCF"), ("0", "motif"))
    ]
    assert rows[0][1:4] == ["50", "40.0%", "12x"]
    assert repr(planted({}, leftover=3)).startswith("No motif was found in 3 peaks.")
