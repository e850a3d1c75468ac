import subprocess
import sys

import numpy as np
import pytest

from tests.built import CTCF, described, planted
from tests.views.plots.pixels import pixels_of
from thicweed_core.finders.dependency import cluster_dependencies
from thicweed_core.finders.enrichment import LEVELS, SCOPES, Enrichment
from thicweed_core.finders.settings import OWN_LABEL
from thicweed_core.views.plots import dependencies, enrichment
from thicweed_core.views.plots.sheet import Sheet


@pytest.mark.parametrize("method", ["refined", "published"])
def test_the_enrichment_plot_names_its_method_and_shows_standard_errors(monkeypatch, method):
    sheets, curves = [], np.outer([10, 20, 30], np.ones(len(LEVELS)))
    monkeypatch.setattr(Sheet, "save", lambda sheet, _: sheets.append(sheet))
    results = [Enrichment(OWN_LABEL, scope, True, curves, np.ones((3, 2))) for scope in SCOPES]
    enrichment.draw_enrichment(results, "Simulated", "unused.png", method=method)
    texts, axes = [words.text for words in sheets[0].words], sheets[0].picture.axes[0]
    assert f", {method}: area" in axes.get_legend().texts[0].get_text()
    assert ("our implementation" in " ".join(texts)) == (method == "published")
    band = axes.collections[0].get_paths()[0].vertices[:, 1]
    assert [band.min(), band.max()] == pytest.approx(20 + np.array([-10, 10]) / np.sqrt(3))


def test_a_data_sets_own_pictures_and_page_import_nothing_slow():
    modules = ["views.plots.panel", "views.plots.alignments", "views.plots.dendrogram"]
    modules.append("views.pages.page")
    code = "".join(f"import thicweed_core.{name};" for name in modules)
    code += "import sys; print(*{'seaborn', 'pandas', 'pybedtools', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


def test_the_clusters_dependencies_bear_their_labels(monkeypatch):
    sheets, clustering = [], described(planted({CTCF: 60}), {"label": "CTCF"})
    monkeypatch.setattr(Sheet, "save", lambda sheet, _: sheets.append(sheet))
    dependencies.draw_dependencies(cluster_dependencies(clustering), "unused.png", clustering)
    texts = [words.text for words in sheets[0].words]
    assert texts[0] == "Cluster 1: CTCF (60 sites)" and "refined method" in " ".join(texts)
    assert pixels_of(sheets[0].picture, 30).std() > 10
