"""What each kind of ENCODE record leads to."""

from dataclasses import replace

import pytest

from tests.download.samples import EXPERIMENT, FILE, PEAKS, bigwig, get, kept
from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import accession_in
from thicweed_core.download.assemblies import recognise_assembly
from thicweed_core.download.choice import PEAKS as FOR_PEAKS
from thicweed_core.download.choice import choose_file
from thicweed_core.download.encode import Request, labels
from thicweed_core.download.fetch import look_up_labels, look_up_offer

NEWER = "ENCFF002BBB"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"status": "revoked", "superseded_by": [f"/files/{NEWER}/"]}, f"revoked .* Use {NEWER}"),
        ({"status": "replaced"}, "status 'replaced'"),
        ({"status": "in progress"}, "is not public"),
        ({"assembly": "GRCh38"}, "is on GRCh38, but the genome is hg19"),
        ({"file_format": "bam", "file_format_type": None}, "is a bam file.* bed or bigBed"),
        ({"restricted": True}, "not open for download"),
    ],
)
@pytest.mark.parametrize("by_address", [False, True])
def test_an_unfit_file_is_refused_before_it_is_fetched(portal, client, fields, message, by_address):
    href = portal.add_file(FILE, PEAKS, **fields)["href"]
    with pytest.raises(InputError, match=f"{FILE}.*{message}"):
        get(client, portal.encode_url + href if by_address else FILE)
    assert not portal.visits_to(f"/bucket/{FILE}")
    assert kept(client) == []


def test_an_unknown_accession_is_asked_for_once(portal, client):
    with pytest.raises(InputError, match=f"{FILE}.* was not found"):
        get(client)
    assert len(portal.visits) == 1


@pytest.mark.parametrize(
    ("fields", "settings", "note"),
    [
        ({"status": "archived"}, {}, f"{FILE} is archived"),
        ({"superseded_by": [{"accession": NEWER}]}, {}, f"now prefers {NEWER}"),
        ({"status": "revoked"}, {"allow_revoked": True}, f"{FILE} is revoked"),
        ({"output_type": "IDR ranked peaks"}, {}, "is not thresholded"),
        ({}, {"assembly": ""}, "is on hg19. Set assembly"),
    ],
)
def test_a_doubtful_file_is_used_with_a_note(portal, client, caplog, fields, settings, note):
    portal.add_file(FILE, PEAKS, **fields)
    data, record = get(client, **settings)
    assert (data, record.accession) == (PEAKS, FILE)
    assert note in record.note
    assert note in caplog.text


def test_a_replaced_accession_leads_to_its_heir_and_says_so(portal, client):
    portal.add_file(NEWER, PEAKS, alternate_accessions=[FILE])
    record = get(client)[1]
    assert (record.source, record.accession) == (FILE, NEWER)
    assert f"replaced {FILE} by {NEWER}" in record.note


def test_an_experiment_gives_its_file_on_the_genomes_assembly(portal, client):
    portal.add_file(FILE, PEAKS)
    portal.add_file(NEWER, PEAKS, assembly="GRCh38", preferred_default=True)
    portal.add_experiment(EXPERIMENT, [FILE, NEWER], factor="REST", cell="Panc1")
    portal.records[EXPERIMENT]["files"][0] = f"/files/{FILE}/"
    record = get(client, EXPERIMENT)[1]
    assert (record.accession, record.factor, record.cell) == (FILE, "REST", "Panc1")
    assert get(client, EXPERIMENT, assembly="hg38")[1].accession == NEWER
    with pytest.raises(InputError, match=r"no thresholded .* on mm10. It has .*GRCh38.*hg19"):
        get(client, EXPERIMENT, assembly="mm10")
    with pytest.raises(InputError, match=r"on GRCh38 and hg19\. Set assembly"):
        get(client, EXPERIMENT, assembly="")


def test_an_address_gets_the_checksum_and_labels_of_its_accession(portal, client):
    address = portal.encode_url + portal.add_file(FILE, PEAKS, factor="REST")["href"]
    portal.records[FILE]["md5sum"], md5 = "0" * 32, portal.records[FILE]["md5sum"]
    with pytest.raises(InputError, match="wrong MD5"):
        get(client, address)
    portal.records[FILE]["md5sum"] = md5
    assert get(client, address)[1] == replace(get(client)[1], source=address)
    assert look_up_labels(client, address).factor == "REST"


@pytest.mark.parametrize(
    ("source", "accession"),
    [
        (f"https://www.encodeproject.org/files/{FILE}/@@download/{FILE}.bed.gz", FILE),
        (f"http://encodeproject.org/files/{FILE}/%40%40download/{FILE}.bed.gz?proxy=true", FILE),
        (f"https://www.encodeproject.org/experiments/{EXPERIMENT}/", EXPERIMENT),
        (f"http://127.0.0.1/mirror/files/{FILE}/", FILE),
        (f"http://127.0.0.1/copies/files/{FILE}/@@download/{FILE}.bed.gz", ""),
        (f"https://key:secret@www.encodeproject.org/files/{FILE}/@@download/{FILE}.bed.gz", ""),
        (f"http://127.0.0.1/mirror/{FILE}.bed.gz", ""),
    ],
)
def test_which_addresses_stand_for_an_accession(source, accession):
    assert accession_in(source, "http://127.0.0.1/mirror") == accession


def test_an_address_that_was_cached_as_a_plain_url_is_checked_but_not_fetched_again(portal, client):
    address = portal.encode_url + portal.add_file(FILE, PEAKS)["href"]
    get(replace(client, encode_url=f"{portal.url}/elsewhere"), address)
    portal.spoil(f"/files/{FILE}/", "drop", "drop")
    assert look_up_labels(client, address).factor == ""
    assert get(client, address)[0] == PEAKS
    with pytest.raises(InputError, match="is on hg19, but the genome is hg38"):
        get(client, address, assembly="hg38")
    assert get(client, address)[1].accession == FILE
    assert len(portal.visits_to(f"/bucket/{FILE}")) == 1


@pytest.mark.parametrize(
    ("theirs", "lengths", "message"),
    [
        ("mm10", {"chr19": 61420004}, "is on mm10, but the genome is mm39"),
        ("GRCh38", {"chr20": 66210255}, "is on GRCh38, but the genome is hs1"),
        ("mm10", {"chr19": 57337602}, "is not: its chr19 has 57,337,602 bases, not 61,431,566"),
    ],
)
def test_a_genome_without_a_name_is_told_by_its_lengths(portal, client, theirs, lengths, message):
    portal.add_file(FILE, PEAKS, assembly=theirs)
    with pytest.raises(InputError, match=message):
        get(client, assembly="", lengths=lengths)


@pytest.mark.parametrize(
    ("theirs", "settings"),
    [
        ("GRCm39", {"assembly": "", "lengths": {"chr19": 61420004}}),
        ("T2T-CHM13", {"assembly": "hs1"}),
        ("hg19", {"assembly": "", "lengths": {"chr1": 2_000_000}}),  # an excerpt
    ],
)
def test_the_same_assembly_passes(portal, client, theirs, settings):
    portal.add_file(FILE, PEAKS, assembly=theirs)
    assert get(client, **settings)[0] == PEAKS


@pytest.mark.parametrize("status", ["released", "revoked"])
@pytest.mark.parametrize("allowed", [True, [FILE], [EXPERIMENT]])
def test_an_experiments_revoked_file_is_used_only_if_allowed(portal, client, status, allowed):
    portal.add_file(FILE, PEAKS, status="revoked")
    portal.add_experiment(EXPERIMENT, [FILE], status=status)
    portal.records[EXPERIMENT]["revoked_files"] = [f"/files/{FILE}/"]
    for others in (False, [NEWER]):
        with pytest.raises(InputError, match=r"was revoked .* allow_revoked"):
            get(client, EXPERIMENT, allow_revoked=others)
    record = get(client, EXPERIMENT, allow_revoked=allowed)[1]
    assert (record.accession, record.status) == (FILE, "revoked")


def test_an_experiment_as_a_track_gives_its_signal(portal, client, tmp_path):
    portal.add_file(FILE, PEAKS)
    portal.add_experiment(EXPERIMENT, [FILE])
    with pytest.raises(InputError, match="has no bigWig file of signal"):
        get(client, EXPERIMENT, kind="track")
    signal = bigwig(tmp_path)
    portal.add_track(NEWER, signal, output_type="read-depth normalized signal")
    portal.add_track("ENCFF000AAA", signal, output_type="raw signal")
    portal.add_experiment(EXPERIMENT, [FILE, NEWER, "ENCFF000AAA"])
    assert get(client, EXPERIMENT, kind="track")[1].accession == NEWER
    assert not portal.visits_to(f"/bucket/{FILE}")


@pytest.mark.parametrize("withdrawal", ["revoked", "deleted", "replaced", "bucket", "record"])
def test_a_withdrawn_reference_track_is_left_out(portal, client, tmp_path, withdrawal):
    status = withdrawal if withdrawal.endswith("ed") else "released"
    portal.add_track(FILE, bigwig(tmp_path), status=status)
    portal.spoil(f"/bucket/{FILE}", *[403] * (withdrawal == "bucket"))
    portal.spoil(f"/files/{FILE}/", *[404] * (withdrawal == "record"))
    request = Request(source=FILE, kind="track", assembly="hg19", allow_revoked=[NEWER])
    assert look_up_offer(client, request).status == "unavailable"


def test_the_order_in_which_peak_files_are_chosen(portal):
    def analysis(title, status="released"):
        return {"analyses": [{"title": title, "status": status}]}

    plain = {"output_type": "IDR thresholded peaks"}
    both = analysis("ENCODE4 v1.5.1 hg19") | {"biological_replicates": [1, 2]}
    usable = [
        plain | {"preferred_default": True},
        both | plain | {"file_size": 10**7},
        both | plain | {"date_created": "2021-01-01"},
        both | plain | {"date_created": "2020-01-01"},
        both | {"output_type": "conservative IDR thresholded peaks"},
        both | plain | {"biological_replicates": [1]},
        both | analysis("ENCODE3 hg19"),
        analysis("ENCODE3 hg19", "archived") | {"preferred_default": True},
        {"output_type": "pseudoreplicated IDR thresholded peaks"},
        {"output_type": "peaks"},
        {"status": "archived", "preferred_default": True},
        {"status": "revoked", "preferred_default": True},
    ]
    never = [
        {"file_format": "bigBed"},
        {"file_format_type": "broadPeak"},
        {"restricted": True},
        {"output_type": "peaks and background as input for IDR"},
    ]
    files = [
        portal.add_file(f"ENCFF{999 - n}AAA", PEAKS, **fields)
        for n, fields in enumerate(usable + never)
    ]
    for best in range(len(usable)):
        assert choose_file(EXPERIMENT, files[best:], FOR_PEAKS, "hg19") is files[best]
    with pytest.raises(InputError, match="no thresholded narrowPeak"):
        choose_file(EXPERIMENT, files[len(usable) :], FOR_PEAKS, "hg19")


def test_a_link_may_be_a_path():
    record = {"target": "/targets/NF-YA-human/", "biosample_ontology": "/biosample-types/x/"}
    assert labels(record) == {"factor": "NF-YA", "cell": ""}


@pytest.mark.parametrize(
    ("lengths", "assembly"),
    [
        ({"chrX": 155270560, "chrM": 16569}, "hg19"),
        ({"1": 248956422, "2": 242193529}, "hg38"),
        ({"chr1": 249250621, "chr2": 242193529}, ""),
        ({"scaffold": 1000}, ""),
        ({"chr1": 195154279, "chr19": 61420004, "chrX": 169480000}, "mm39"),
        ({"chr20": 66210255}, "hs1"),
        ({"I": 15072434, "X": 17718942}, "ce11"),
        ({"chrIV": 1531933, "chrX": 745751}, "sacCer3"),
    ],
)
def test_assemblies_are_known_by_their_lengths(lengths, assembly):
    assert recognise_assembly(lengths) == assembly
