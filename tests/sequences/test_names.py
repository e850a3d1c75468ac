import pytest

from thicweed_core.sequences.names import match_chromosome

WORM = ["I", "II", "III", "IV", "V", "X"]
ROMAN = [f"chr{n}" for n in [*WORM, "VI", "VII", "VIII", "IX", "XI", "XIV", "XVI"]]
ARABIC = [str(number) for number in range(1, 17)]
AUTOSOMES = [f"chr{number}" for number in range(1, 23)]


@pytest.mark.parametrize(
    ("name", "available", "match"),
    [
        *[("chr9", ROMAN, "chrIX"), ("14", ROMAN, "chrXIV"), ("chr10", ROMAN, "chrX")],
        *[("chrIX", ARABIC, "9"), ("X", ARABIC, "10"), ("chr4", WORM, "IV")],
        *[("chr10", WORM, None), ("chrX", AUTOSOMES, None), ("chr10", ["chr9", "chrX"], None)],
        ("chr1", ["chrI", "1"], "1"),
    ],
)
def test_roman_and_arabic_numerals_meet_unless_x_is_in_doubt(name, available, match):
    assert match_chromosome(name, available) == match
