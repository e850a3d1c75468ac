import gzip

from thicweed_core.download.fetch import Request, fetch

TEXT = "".join(f"chr1\t{n * 977}\t{n * 977 + 200}\n" for n in range(2000)).encode()
PEAKS = gzip.compress(TEXT, mtime=0)
FILE, EXPERIMENT = "ENCFF001AAA", "ENCSR001AAA"


def get(client, source=FILE, **changes):
    """The bytes of a source, and its record."""
    request = Request(**{"source": source, "kind": "peaks", "assembly": "hg19"} | changes)
    path, record = fetch(client, request)
    return path.read_bytes(), record


def kept(client):
    """The names of the files in the cache that a later run would use."""
    return sorted(p.name for p in client.folder.rglob("*") if p.is_file() and "lock" not in p.name)
