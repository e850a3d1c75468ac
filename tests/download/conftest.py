import pytest

from tests.portal import Portal
from thicweed_core.download.client import Client


@pytest.fixture
def portal():
    with Portal() as portal:
        yield portal


@pytest.fixture
def client(portal, tmp_path):
    addresses = {"encode_url": portal.encode_url, "ucsc_url": portal.ucsc_url}
    return Client(folder=tmp_path / "cache", retries=3, timeout=5, first_wait=0.001, **addresses)
