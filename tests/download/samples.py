import gzip

import pyBigWig

from thicweed_core.download.fetch import Request, fetch

TEXT = "".join(f"chr1\t{n * 977}\t{n * 977 + 200}\n" for n in range(2000)).encode()
PEAKS = gzip.compress(TEXT, mtime=0)
FILE, EXPERIMENT = "ENCFF001AAA", "ENCSR001AAA"


def get(client, source=FILE, **changes):
    """The bytes of a source, and its record."""
    request = Request(**{"source": source, "kind": "peaks", "assembly": "hg19"} | changes)
    path, record = fetch(client, request)
    return path.read_bytes(), record


def bigwig(folder):
    path = folder / "signal.bw"
    with pyBigWig.open(str(path), "w") as file:
        file.addHeader([("chr1", 1000)])
        file.addEntries(["chr1"], [0], ends=[1000], values=[1.0])
    return path


def kept(client):
    """The names of the files in the cache that a later run would use."""
    return sorted(p.name for p in client.folder.rglob("*") if p.is_file() and "lock" not in p.name)
