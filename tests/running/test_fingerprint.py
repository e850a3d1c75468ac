import pytest

from thicweed_core.running.fingerprint import fingerprint

FILES = {
    "script.py": "import os\nfrom core.first import run\n",
    "core/__init__.py": "from core import unused\n",
    "core/first.py": "def run():\n    from core import late\n    import core.plots.logo\n",
    "core/late.py": "from core.first import run\n",
    "core/plots/logo.py": "",
    "core/unused.py": "",
}


def fingerprint_after(folder, edits):
    for name, text in FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text + edits.get(name, ""))
    return fingerprint(folder / "script.py", package=folder / "core")


@pytest.mark.parametrize(
    ("name", "addition", "counts"),
    [
        ("core/first.py", "x = 1\n", True),
        ("core/late.py", "x = 1\n", True),
        ("core/late.py", "# a comment\n", False),
        ("core/unused.py", "x = 1\n", False),
        ("core/plots/logo.py", "x = 1\n", True),
        ("core/plots/logo.py", '"""A docstring."""\n', False),
    ],
)
def test_only_imported_code_counts(tmp_path, name, addition, counts):
    before = fingerprint_after(tmp_path / "before", {})
    assert (fingerprint_after(tmp_path / "after", {name: addition}) != before) == counts


@pytest.mark.parametrize("opening", ["def f():", "class C:"])
def test_docstrings_do_not_count_but_other_text_does(tmp_path, opening):
    def after(docstring, value):
        edit = f'{opening}\n    """{docstring}"""\n    text = "{value}"\n'
        return fingerprint_after(tmp_path / docstring / value, {"core/late.py": edit})

    assert after("one", "a") == after("two", "a") != after("one", "b")
