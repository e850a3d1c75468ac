import pytest

import thicweed_core


@pytest.mark.parametrize("name", sorted(set(thicweed_core.__all__) - {"__version__"}))
def test_each_public_name_loads(name):
    assert getattr(thicweed_core, name).__name__ == name


def test_other_names_are_not_public():
    with pytest.raises(AttributeError):
        thicweed_core.read_fasta  # noqa: B018
