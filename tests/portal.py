"""A stand-in for ENCODE and UCSC: a real HTTP server on loopback that can be made to misbehave.

with Portal() as portal:
    portal.add_genome("hg19", fasta=..., genes=..., phastcons=...)
    portal.add_file("ENCFF002CDP", path_or_bytes, factor="CTCF", cell="GM12878")
    portal.add_track("ENCFF001CUH", bigwig)
    portal.add_experiment("ENCSR000DZN", ["ENCFF002CDP"])
    snakemake(folder, "--config", "datasets=sheet.tsv", *portal.config)
"""

import hashlib
import json
import re
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

PAGE = b"<!DOCTYPE html>\n<html><body>Are you human?</body></html>"

_SUFFIXES = {"bed": ".bed.gz", "bigBed": ".bigBed", "bigWig": ".bigWig"}
_PHASTCONS = {
    "hg19": "phastCons46way/primates.phastCons46way.bw",
    "hg38": "phastCons17way/hg38.phastCons17way.bw",
}


class Visit(NamedTuple):
    time: float
    path: str
    headers: dict


class Portal:
    """ENCODE is under /encode, its bucket under /bucket, and UCSC under /goldenPath."""

    def __init__(self):
        self.records, self.files, self.faults, self.visits = {}, {}, {}, []
        self.release = threading.Event()  # ends every stall
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.portal = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        self.encode_url, self.ucsc_url = f"{self.url}/encode", f"{self.url}/goldenPath"
        self.config = (f"encode_url={self.encode_url}", f"ucsc_url={self.ucsc_url}")

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.close()

    def close(self):
        self.release.set()
        self._server.shutdown()
        self._server.server_close()

    def add_url(self, path, content):
        """Serve bytes or a file, and return the URL."""
        self.files[path] = content if isinstance(content, bytes) else Path(content).read_bytes()
        return self.url + path

    def add_genome(self, name, *, fasta, genes, phastcons=None):
        folder = f"/goldenPath/{name}"
        self.add_url(f"{folder}/bigZips/{name}.fa.gz", fasta)
        md5 = hashlib.md5(self.files[f"{folder}/bigZips/{name}.fa.gz"]).hexdigest()
        self.add_url(f"{folder}/bigZips/md5sum.txt", f"{md5}  {name}.fa.gz\n".encode())
        self.add_url(f"{folder}/database/refGene.txt.gz", genes)
        if phastcons:
            self.add_url(f"{folder}/{_PHASTCONS[name]}", phastcons)

    def add_file(self, accession, content, *, factor=None, cell=None, **fields):
        """Released narrowPeak on hg19, unless `fields` of the record say otherwise."""
        self.add_url(f"/bucket/{accession}", content)
        data = self.files[f"/bucket/{accession}"]
        record = {
            "accession": accession,
            "status": "released",
            "assembly": "hg19",
            "file_format": "bed",
            "file_format_type": "narrowPeak",
            "output_type": "optimal IDR thresholded peaks",
            "md5sum": hashlib.md5(data).hexdigest(),
            "file_size": len(data),
            **_labels(factor, cell),
            **fields,
        }
        record = {key: value for key, value in record.items() if value is not None}
        file_format, subtype = record["file_format"], record.get("file_format_type")
        record["file_type"] = f"{file_format} {subtype}" if subtype else file_format
        suffix = _SUFFIXES.get(file_format, f".{file_format}")
        record["href"] = f"/files/{accession}/@@download/{accession}{suffix}"
        self.records[accession] = record
        return record

    def add_track(self, accession, content, **fields):
        signal = {"file_format": "bigWig", "file_format_type": None, "output_type": "signal"}
        return self.add_file(accession, content, **signal | fields)

    def add_experiment(self, accession, files, *, factor=None, cell=None, **fields):
        """`files` are accessions that were added before."""
        listed = [self.records[file] for file in files]
        self.records[accession] = {
            "accession": accession,
            "status": "released",
            "files": [file for file in listed if file["status"] in ("released", "archived")],
            "revoked_files": [file for file in listed if file["status"] == "revoked"],
            **_labels(factor, cell),
            **fields,
        }

    def spoil(self, ending, *faults):
        """Spoil the next answers for paths with this ending, one fault each.

        A fault is an HTTP status, or: `cut` or `stall` half way, `drop` the connection, send a
        `page` or a `challenge`, `corrupt` a byte, or ignore the range and send the `whole`.
        """
        self.faults.setdefault(ending, []).extend(faults)

    def visits_to(self, ending):
        return [visit for visit in self.visits if visit.path.endswith(ending)]


def _labels(factor, cell):
    target = {"target": {"label": factor}} if factor else {}
    return target | ({"biosample_ontology": {"term_name": cell}} if cell else {})


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def do_GET(self):
        portal, (_, _, path, query, _) = self.server.portal, urlsplit(self.path)
        portal.visits.append(Visit(time.monotonic(), path, dict(self.headers)))
        queues = (queue for end, queue in portal.faults.items() if queue and path.endswith(end))
        fault = next(queues, [None]).pop(0)
        with suppress(ConnectionError):
            if isinstance(fault, int):
                self._send(fault, b"refused")
            elif fault == "page":
                self._send(200, PAGE, {"Content-Type": "text/html"})
            elif fault == "challenge":
                self._send(405, PAGE, {"X-Amzn-Waf-Action": "captcha"})
            elif fault == "drop":
                pass
            elif path in portal.files:
                self._send_file(portal.files[path], fault)
            else:
                self._send_record(path, query, fault)

    def _send_record(self, path, query, fault):
        records = self.server.portal.records
        found = re.fullmatch(r"(/encode/(?:files|experiments))/(\w+)/(@@download/.+)?", path)
        asked = found[2] if found else None
        heirs = [key for key, r in records.items() if asked in r.get("alternate_accessions", [])]
        if heirs and not found[3]:
            self._send(301, b"", {"Location": f"{found[1]}/{heirs[0]}/?{query}"})
        elif asked not in records or (found[3] and not path.endswith(records[asked]["href"])):
            self._send(404, b'{"@type": ["HTTPNotFound", "Error"], "status": "error", "code": 404}')
        elif records[asked]["status"] in ("in progress", "deleted"):
            self._send(
                403, b'{"@type": ["HTTPForbidden", "Error"], "status": "error", "code": 403}'
            )
        elif found[3]:
            self._send(307, b"", {"Location": f"/bucket/{asked}?Signature={len(self.path)}"})
        elif "format=json" in query or self.headers["Accept"] == "application/json":
            self._send(200, json.dumps(records[asked]).encode(), fault=fault)
        else:
            self._send(200, PAGE, {"Content-Type": "text/html"})

    def _send_file(self, data, fault):
        headers = {"ETag": f'"{hashlib.md5(data).hexdigest()}"'}
        if fault == "corrupt":
            data = data[:-5] + bytes([data[-5] ^ 1]) + data[-4:]
        asked = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers["Range"] or "")
        if not asked or fault == "whole":
            return self._send(200, data, headers, fault)
        first, last = int(asked[1]), int(asked[2] or len(data) - 1)
        if first >= len(data):
            return self._send(416, b"", {"Content-Range": f"bytes */{len(data)}"})
        headers["Content-Range"] = f"bytes {first}-{last}/{len(data)}"
        return self._send(206, data[first : last + 1], headers, fault)

    def _send(self, status, body, headers=None, fault=None):
        self.send_response(status)
        for name, value in {**(headers or {}), "Content-Length": len(body)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault in ("cut", "stall") else body)
        if fault == "stall":
            self.server.portal.release.wait(60)
