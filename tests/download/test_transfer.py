"""Transfers that go wrong, and the cache."""

import gzip
import hashlib
import io
import json
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from tests.download.samples import FILE, PEAKS, TEXT, get, kept
from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import without_password
from thicweed_core.download.client import Unreachable
from thicweed_core.download.fetch import Request, fetch, look_up_labels, look_up_offer
from thicweed_core.download.record import read_record, write_provenance

DATA = f"/bucket/{FILE}"


@pytest.mark.parametrize(
    "faults",
    [(500, 502, 429), ("drop", "cut"), ("cut",) * 6, ("cut", "whole"), ("cut", "corrupt")],
    ids=str,
)
@pytest.mark.parametrize("by_accession", [True, False])
def test_a_file_comes_whole_through_faults(portal, client, faults, by_accession):
    portal.add_file(FILE, PEAKS)
    portal.spoil(DATA, *faults)
    data, record = get(client, FILE if by_accession else portal.url + DATA)
    assert data == PEAKS
    assert (record.md5, record.bytes) == (hashlib.md5(PEAKS).hexdigest(), len(PEAKS))
    assert "Signature" not in record.url
    assert not portal.faults[DATA]


def test_a_later_run_resumes_after_a_time_out(portal, client, caplog):
    caplog.set_level("INFO")
    url = portal.add_url("/peaks.bed", TEXT)
    portal.spoil("/peaks.bed", "stall", "drop")
    with pytest.raises(Unreachable, match="after 1 try"):
        get(replace(client, timeout=0.3, retries=0), url)
    assert "data" not in kept(client)
    assert get(client, url)[0] == TEXT
    assert portal.visits[-1].headers["Range"] == f"bytes={len(TEXT) // 2}-"
    assert "Downloading peaks.bed: 50% of" in caplog.text


def test_a_part_of_an_older_file_is_not_joined_to_the_new_one(portal, client):
    url = portal.add_url("/peaks.bed", TEXT)
    portal.spoil("/peaks.bed", "cut", "drop")
    with pytest.raises(Unreachable):
        get(replace(client, retries=0), url)
    portal.add_url("/peaks.bed", newer := TEXT.replace(b"chr1", b"chr2"))
    assert get(client, url)[0] == newer


def test_waits_grow_until_the_tries_run_out(portal, client, monkeypatch):
    waits = []
    monkeypatch.setattr("thicweed_core.download.client.time.sleep", waits.append)
    portal.spoil("/peaks.bed", *[503] * 9)
    with pytest.raises(Unreachable, match="HTTP 503, after 4 tries"):
        get(replace(client, first_wait=1), portal.add_url("/peaks.bed", TEXT))
    assert waits == [1, 2, 4]


@pytest.mark.parametrize(
    ("path", "faults", "message"),
    [
        (DATA, ["challenge"], "checks for robots .* give its path"),
        (f"/files/{FILE}/", ["challenge"], "checks for robots .* give its path"),
        (DATA, ["page"], "web page in place of the file.* give its path"),
        (f"/files/{FILE}/", ["page"], "web page in place of the record"),
        (DATA, [403], "is not public"),
        (DATA, [404], "was not found"),
        (DATA, ["corrupt"] * 2, "wrong MD5"),
    ],
)
def test_nothing_wrong_is_cached(portal, client, path, faults, message):
    portal.add_file(FILE, PEAKS)
    portal.spoil(path, *faults)
    with pytest.raises(InputError, match=message):
        get(client)
    assert set(kept(client)) <= {"partial", "partial.edition"}
    assert get(client)[0] == PEAKS


@pytest.mark.parametrize(
    ("content", "kind", "message"),
    [
        (b"", "peaks", "is empty"),
        (PEAKS[:-20], "peaks", "cut short"),
        (b"Back soon.\n", "peaks", "peak"),
        (TEXT, "track", "A track is a bigWig file, or a bedGraph"),
        (TEXT, "genome", "is not a genome"),
    ],
    ids=["empty", "short", "prose", "track", "genome"],
)
def test_a_url_with_the_wrong_content_is_refused_by_name(portal, client, content, kind, message):
    url = portal.add_url("/file", content)
    with pytest.raises(InputError, match=f"^{url}.*{message}"):
        get(client, url, kind=kind)
    assert kept(client) == []


def test_a_genome_may_come_as_an_archive(portal, client):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("chr1.fa"), ">chr1\nACGT\n", zipfile.ZIP_DEFLATED)
    assert b">" not in packed.getvalue()
    url = portal.add_url("/genome", packed.getvalue())
    assert get(client, url, kind="genome")[0] == packed.getvalue()


def test_a_downloaded_table_is_checked_by_the_columns_that_the_user_names(portal, client):
    url = portal.add_url("/table", table := b"id\tlg\tscore\tat\nx\tchr1\thigh\t500\n")
    with pytest.raises(InputError):
        get(client, url, coordinates="0-based")
    assert get(client, url, coordinates="0-based", columns=["lg,at"])[0] == table


def test_ucscs_checksum_is_used(portal, client):
    fasta = b">chr1\nACGTACGTACGT\n"
    portal.add_genome("hg19", fasta=fasta, genes=b"")
    portal.spoil("hg19.fa.gz", "corrupt")
    assert get(client, f"{portal.ucsc_url}/hg19/bigZips/hg19.fa.gz", kind="genome")[0] == fasta


def test_a_file_too_large_for_the_disk_is_not_begun(portal, client, tmp_path):
    portal.add_file(FILE, PEAKS, file_size=2 * shutil.disk_usage(tmp_path).total)
    with pytest.raises(InputError, match=r"takes .* GB, but the disk .* free"):
        get(client)
    assert not portal.visits_to(DATA)


def test_a_filled_cache_needs_no_network(portal, client):
    portal.add_file(FILE, PEAKS, factor="CTCF", cell="K562")
    sources = (FILE, portal.add_url("/peaks.bed", TEXT))
    first, asked = [get(client, source) for source in sources], len(portal.visits)
    assert [get(client, source) for source in sources] == first
    assert look_up_labels(client, FILE).cell == "K562"
    assert len(portal.visits) == asked
    with pytest.raises(InputError, match="is on hg19, but the genome is hg38"):
        get(client, assembly="hg38")


def test_a_corrected_url_is_fetched_though_the_file_name_is_the_same(portal, client):
    wrong, right = gzip.compress(b">a\nAAAA\n"), gzip.compress(b">a\nCCCC\n")
    assert get(client, portal.add_url("/wrong/genome.fa.gz", wrong), kind="genome")[0] == wrong
    assert get(client, portal.add_url("/right/genome.fa.gz", right), kind="genome")[0] == right


def test_a_damaged_file_in_the_cache_is_fetched_again(portal, client):
    url = portal.add_url("/peaks.bed", TEXT)
    fetch(client, Request(source=url, kind="peaks"))[0].write_bytes(TEXT[::-1])
    assert get(client, url)[0] == TEXT


def test_parallel_jobs_fetch_once_and_keep_to_encodes_rate(portal, client):
    accessions = [f"ENCFF00{n}AAA" for n in range(5)]
    for accession in accessions:
        portal.add_file(accession, PEAKS)
    with ThreadPoolExecutor(10) as pool:
        assert {data for data, _ in pool.map(get, [client] * 10, accessions * 2)} == {PEAKS}
    assert [len(portal.visits_to(f"/bucket/{each}")) for each in accessions] == [1] * 5
    times = sorted(visit.time for visit in portal.visits if visit.path.startswith("/encode/"))
    assert len(times) >= 11
    assert (len(times) - 1) / (times[-1] - times[0]) <= 10
    assert all(visit.headers["User-Agent"].startswith("thicweed/") for visit in portal.visits)


def with_secrets(url):
    return url.replace("://", "://me:SECRET@") + "?token=SECRET#SECRET"


@pytest.mark.parametrize("faults", [(), (503, "cut"), (403,), ("page",), ("drop",) * 4], ids=str)
def test_a_password_or_token_reaches_only_the_server(portal, client, caplog, capsys, faults):
    caplog.set_level("DEBUG", "thicweed_core")
    url = portal.add_url("/peaks.bed", TEXT)
    portal.spoil("/peaks.bed", *faults)
    try:
        said = get(client, with_secrets(url))[1]
        assert (said.source, said.url) == (url, url)
    except InputError as error:
        said = error
    look_up_offer(client, Request(source=with_secrets(f"{portal.url}/no.bw"), kind="track"))
    files = [(path, path.read_bytes()) for path in client.folder.rglob("*") if path.is_file()]
    assert url in str(said)
    assert "SECRET" not in f"{said} {files} {caplog.text} {capsys.readouterr()}"
    assert "Authorization" in portal.visits[0].headers


def test_a_token_that_an_earlier_release_stored_is_not_passed_on(tmp_path):
    url = "http://127.0.0.1/a.bed?token=SECRET"
    (tmp_path / "old.json").write_text(json.dumps({"source": url, "url": url}))
    write_provenance(tmp_path / "downloads.tsv", [read_record(tmp_path / "old.json")])
    assert (tmp_path / "downloads.tsv").read_text().count("a.bed\t") == 2


@pytest.mark.parametrize("login", ["", "me:p@ss@", "me:pa/s?s@", "TOKEN@"])
def test_any_login_is_left_out_of_an_address(login):
    place = "127.0.0.1:80/files/@@download/a.bed"
    assert without_password(f"http://{login}{place}?key=1") == f"http://{place}"


def test_only_a_refusal_leaves_a_reference_track_out(portal, client):
    request = Request(source=f"{portal.url}/track.bw", kind="track")
    portal.spoil("/track.bw", *[503] * 4)
    with pytest.raises(Unreachable):
        look_up_offer(client, request)
    assert look_up_offer(client, request).status == "unavailable"
    portal.spoil("/track.bw", "drop")
    assert look_up_offer(client, request).status == "unavailable"
    portal.add_url("/track.bw", b"now on offer")
    assert look_up_offer(client, request).status == ""
