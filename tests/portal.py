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
from urllib.parse import parse_qsl, urlsplit

PAGE = b"<!DOCTYPE html>\n<html><body>Are you human?</body></html>"

_SUFFIXES = {"bed": ".bed.gz", "bigBed": ".bigBed", "bigWig": ".bigWig"}
_REFGENE, _NCBI = "database/refGene.txt.gz", "database/ncbiRefSeq.txt.gz"
_GENES_AND_PHASTCONS = {
    "hg19": (_REFGENE, "phastCons46way/primates.phastCons46way.bw"),
    "hg38": (_REFGENE, "phastCons17way/hg38.phastCons17way.bw"),
    "mm10": (_REFGENE, "phastCons60way/mm10.60way.phastCons.bw"),
    "mm39": (_REFGENE, "phastCons35way/mm39.phastCons35way.bw"),
    "dm6": (_NCBI, "phastCons124way/dm6.phastCons124way.bw"),
    "ce11": (_NCBI, "phastCons135way/ce11.phastCons135way.bw"),
    "sacCer3": ("bigZips/genes/sacCer3.ensGene.gtf.gz", "phastCons7way/sacCer3.phastCons7way.bw"),
}
_NOT_FILTERS = (
    *("annotation", "cart", "config", "datastore", "debug", "field", "filterresponse", "format"),
    *("frame", "from", "genome", "limit", "mode", "referrer", "region", "remove", "sort", "type"),
    *("advancedQuery", "searchTerm"),
)
_PAGE_OF_HITS = 25
_METADATA_COLUMNS = {
    "File accession": "files.accession",
    "File format": "files.file_type",
    "File type": "files.file_format",
    "File format type": "files.file_format_type",
    "Output type": "files.output_type",
    "File assembly": "files.assembly",
    "Experiment accession": "accession",
    "Assay": "assay_title",
    "Biosample term name": "biosample_ontology.term_name",
    "Biosample treatments": "replicates.library.biosample.treatments.treatment_term_name",
    "Biosample genetic modifications categories": (
        "replicates.library.biosample.applied_modifications.category"
    ),
    "Experiment target": "target.name",
    "Biological replicate(s)": "files.biological_replicates",
    "Size": "files.file_size",
    "md5sum": "files.md5sum",
    "File download URL": "files.href",
    "File Status": "files.status",
    "File analysis title": "files.analyses.title",
    "File analysis status": "files.analyses.status",
    "Audit NOT_COMPLIANT": "audit.NOT_COMPLIANT.category",
    "Audit ERROR": "audit.ERROR.category",
}
_TYPES = (["Experiment"], ["File"], ["Analysis"])


class Visit(NamedTuple):
    time: float
    path: str
    headers: dict


class Portal:
    """ENCODE is under /encode, its bucket under /bucket, and UCSC under /goldenPath."""

    def __init__(self):
        self.records, self.files, self.faults, self.visits = {}, {}, {}, []
        self.carts = {}  # the accessions under each path, such as /carts/mine/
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
        genes_path, phastcons_path = _GENES_AND_PHASTCONS[name]
        self.add_url(f"{folder}/{genes_path}", genes)
        if phastcons:
            self.add_url(f"{folder}/{phastcons_path}", phastcons)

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
        for file in listed:
            file["dataset"] = f"/experiments/{accession}/"
        self.records[accession] = {
            "accession": accession,
            "status": "released",
            "assay_title": "TF ChIP-seq",
            "files": [file for file in listed if file["status"] in ("released", "archived")],
            "revoked_files": [file for file in listed if file["status"] == "revoked"],
            **_labels(factor, cell),
            **fields,
        }

    def hits(self, item_type, filters=()):
        """The records that a search finds, the newest first."""
        prefix = {"Experiment": "ENCSR", "File": "ENCFF", "Analysis": "ENCAN"}[item_type]
        records = (record for key, record in self.records.items() if key.startswith(prefix))
        return [record for record in records if _meets(record, filters)][::-1]

    def metadata_tsv(self):
        """A row for each file of each experiment, revoked ones too."""
        rows = [list(_METADATA_COLUMNS)]
        for experiment in self.hits("Experiment")[::-1]:
            for file in experiment["files"] + experiment["revoked_files"]:
                one = experiment | {"files": file | {"href": self.encode_url + file["href"]}}
                rows.append([", ".join(_values(one, key)) for key in _METADATA_COLUMNS.values()])
        return "".join("\t".join(row) + "\r\n" for row in rows)

    def files_txt(self):
        first = f'"{self.encode_url}/metadata/?type=Experiment&status=released"'
        addresses = [self.encode_url + file["href"] for file in self.hits("File")[::-1]]
        return "\n".join([first, *addresses, ""])

    def spoil(self, ending, *faults):
        """Spoil the next answers for paths with this ending, one fault each.

        A fault is an HTTP status, or: `cut` or `stall` half way, `drop` the connection, send a
        `page` or a `challenge`, `corrupt` a byte, or ignore the range and send the `whole`.
        A search may also stop at its `first hits`.
        """
        self.faults.setdefault(ending, []).extend(faults)

    def visits_to(self, ending):
        return [visit for visit in self.visits if visit.path.endswith(ending)]


def _labels(factor, cell):
    target = {"target": {"label": factor, "name": f"{factor}-human"}} if factor else {}
    return target | ({"biosample_ontology": {"term_name": cell}} if cell else {})


def _values(item, dotted):
    """What a dotted name leads to, through lists too, as text."""
    if isinstance(item, list):
        return [value for each in item for value in _values(each, dotted)]
    if not dotted:
        return [json.dumps(item) if isinstance(item, bool) else str(item)]
    key, _, rest = dotted.partition(".")
    return _values(item[key], rest) if isinstance(item, dict) and key in item else []


def _meets(record, filters):
    for key in {key for key, _ in filters}:
        wanted = {value for each, value in filters if each == key}
        held = _values(record, key.removesuffix("!"))
        if bool(held if "*" in wanted else wanted.intersection(held)) == key.endswith("!"):
            return False
    return True


def _only(item, fields):
    """What is left of a record when a search names its fields."""
    if isinstance(item, list):
        return [_only(each, fields) for each in item]
    if "" in fields or not isinstance(item, dict):
        return item
    parts = [field.partition(".") for field in fields]
    asked = {key: [rest for first, _, rest in parts if first == key] for key in item}
    return {key: _only(item[key], rests) for key, rests in asked.items() if rests}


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
                self._send(fault, b"refused", {"Retry-After": 1} if fault == 429 else {})
            elif fault == "page":
                self._send(200, PAGE, {"Content-Type": "text/html"})
            elif fault == "challenge":
                self._send(405, PAGE, {"X-Amzn-Waf-Action": "captcha"})
            elif fault == "drop":
                pass
            elif path in portal.files:
                self._send_file(portal.files[path], fault)
            elif path in ("/encode/search/", "/encode/cart-search/") and "format=json" in query:
                self._send_hits(parse_qsl(query), fault, of_cart="cart" in path)
            else:
                self._send_record(path, query, fault)

    def _send_hits(self, pairs, fault, of_cart):
        portal = self.server.portal
        types, limits, fields, carts, terms = (
            [value for key, value in pairs if key == name]
            for name in ("type", "limit", "field", "cart", "searchTerm")
        )
        elements = [("accession", each) for cart in carts for each in portal.carts.get(cart, [])]
        if len(limits) > 1 or types not in _TYPES or (of_cart and not elements):
            return self._send(400, b'{"status": "error", "code": 400, "description": "Invalid"}')
        filters = [(key, value) for key, value in pairs if key not in _NOT_FILTERS]
        hits = portal.hits(types[0], filters + elements * of_cart)
        hits = [hit for hit in hits if all(t.lower() in json.dumps(hit).lower() for t in terms)]
        limit = limits[0] if limits and fault != "first hits" else _PAGE_OF_HITS
        sent = hits if limit == "all" else hits[: int(limit)]
        answer = {
            "@graph": _only(sent, [*fields, "@id"] if fields else [""]),
            "total": len(hits),
            "notification": "Success" if hits else "No results found",
        }
        return self._send(200 if hits else 404, json.dumps(answer).encode(), fault=fault)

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
