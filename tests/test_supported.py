import runpy

import pytest

from tests.demo import CHECKOUT

obstacle = runpy.run_path(str(CHECKOUT / "envs/supported.py"))["obstacle"]


@pytest.mark.parametrize(
    ("platform", "words"),
    [
        (("Linux", "x86_64", (3, 14), (2, 36)), "PYTHON=python3.13"),
        (("Linux", "x86_64", (3, 12), (2, 17)), "too old"),
        (("Linux", "aarch64", (3, 12), (2, 36)), "Install a C compiler"),
        (("Darwin", "arm64", (3, 12), ()), "Install a C compiler"),
        (("Darwin", "x86_64", (3, 12), ()), "Intel Macs"),
    ],
)
def test_a_failed_install_is_explained(platform, words):
    assert words in obstacle(*platform)


def test_a_supported_platform_is_not_blamed():
    assert obstacle("Linux", "x86_64", (3, 13), (2, 28)) == ""
