"""What each kind of ENCODE record leads to."""

import pytest

from tests.download.samples import EXPERIMENT, FILE, PEAKS, get, kept
from thicweed_core.base.errors import InputError
from thicweed_core.download.assemblies import recognise_assembly
from thicweed_core.download.encode import choose_peak_file, labels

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
def test_an_unfit_file_is_refused_before_it_is_fetched(portal, client, fields, message):
    portal.add_file(FILE, PEAKS, **fields)
    with pytest.raises(InputError, match=f"{FILE}.*{message}"):
        get(client)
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


def test_the_order_in_which_peak_files_are_chosen(portal):
    usable = [
        {"output_type": "IDR thresholded peaks", "preferred_default": True},
        {"biological_replicates": [1, 2]},
        {"date_created": "2016-01-01"},
        {"date_created": "2014-01-01"},
        {"status": "archived", "output_type": "optimal idr thresholded peaks"},
        {"output_type": "conservative IDR thresholded peaks"},
        {"output_type": "pseudoreplicated IDR thresholded peaks"},
        {"output_type": "peaks"},
    ]
    never = [
        {"file_format": "bigBed"},
        {"file_format_type": "broadPeak"},
        {"status": "revoked"},
        {"output_type": "peaks and background as input for IDR"},
    ]
    files = [
        portal.add_file(f"ENCFF{999 - n}AAA", PEAKS, **fields)
        for n, fields in enumerate(usable + never)
    ]
    for best in range(len(usable)):
        assert choose_peak_file(EXPERIMENT, files[best:], "hg19") is files[best]
    with pytest.raises(InputError, match="no thresholded narrowPeak"):
        choose_peak_file(EXPERIMENT, files[len(usable) :], "hg19")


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
    ],
)
def test_assemblies_are_known_by_their_lengths(lengths, assembly):
    assert recognise_assembly(lengths) == assembly
