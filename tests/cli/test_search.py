"""`thicweed search` against the stand-in for ENCODE."""

from itertools import count, pairwise
from pathlib import Path

import pytest
import yaml

from tests.demo import CHECKOUT, loopback_only
from tests.portal import Portal
from thicweed_core.cli import main
from thicweed_core.io.tsv import read_tsv
from thicweed_core.pipeline.project.project import load_project

DNASE = {"assay_title": "DNase-seq", "file": {"output_type": "read-depth normalized signal"}}
ATAC = {"assay_title": "ATAC-seq", "file": {"output_type": "fold change over control"}}


class Encode(Portal):
    def __init__(self):
        super().__init__()
        self.numbers = count(1)

    def experiment(self, factor, cell, *files, file=None, **fields):
        """The nth is ENCSR00nAAA, with the files ENCFF00nAAA, ENCFF00nBBB and so on."""
        number = f"{next(self.numbers):03}"
        add = self.add_file if factor else self.add_track
        accessions = [
            add(f"ENCFF{number}{letter * 3}", b"", **{"assembly": "GRCh38"} | each)["accession"]
            for letter, each in zip("ABCDE", files or [file or {}], strict=False)
        ]
        self.add_experiment(f"ENCSR{number}AAA", accessions, factor=factor, cell=cell, **fields)


def flag(level, category, path="/experiments/ENCSR000AAA/"):
    return {level: [{"category": category, "path": path}]}


@pytest.fixture
def portal(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("os.environ", loopback_only() | {"XDG_CACHE_HOME": str(tmp_path / ".c")})
    with Encode() as portal:
        yield portal


@pytest.fixture
def search(portal, capsys):
    def run(*words, status=0):
        mirror = [] if words[0].startswith(portal.url) else ["--encode-url", portal.encode_url]
        returned = main(["search", *words, *mirror])
        printed = "".join(capsys.readouterr())
        assert returned == status, printed
        return printed

    return run


def project():
    return load_project(yaml.safe_load(Path("thicweed.yaml").read_text()), CHECKOUT)


def peak_files():
    return [dataset.peaks[0] for dataset in project().inputs.datasets.values()]


def written():
    return sorted(path.name for path in Path().glob("[!.]*"))


def test_each_experiment_of_a_factor_gets_its_preferred_file_and_its_own_name(portal, search):
    preferred = {"output_type": "IDR thresholded peaks", "preferred_default": True}
    portal.experiment("CTCF", "K562", {}, preferred | {"file_size": 700_000}, {"assembly": "hg19"})
    portal.experiment("CTCF", "K562", preferred | {"status": "archived"}, {"file_size": 500_000})
    portal.experiment("CTCF", "HepG2")
    portal.experiment("REST", "K562")
    portal.experiment("CTCF", "K562", assay_title="ChIA-PET")
    portal.experiment(None, "K562", {"file_size": 2 * 10**9}, assay_title="DNase-seq")
    printed = search("--factor", "CTCF", "--cell", "K562")
    inputs = project().inputs
    assert {key: (d.peaks, d.factor, d.cell) for key, d in inputs.datasets.items()} == {
        "CTCF_K562_ENCSR001AAA": (("ENCFF001BBB",), "CTCF", "K562"),
        "CTCF_K562_ENCSR002AAA": (("ENCFF002BBB",), "CTCF", "K562"),
    }
    assert inputs.assembly == "hg38"
    assert inputs.tracks_for("CTCF_K562_ENCSR001AAA")["DNase"].source == "ENCFF006AAA"
    assert "1.2 MB in 2 peak files and 2.0 GB in 1 track" in printed


def test_what_is_left_out_is_named_with_its_reason(portal, search):
    shallow = "extremely low read depth"
    portal.experiment("MAX", "H1", audit=flag("NOT_COMPLIANT", "severe bottlenecking"))
    portal.experiment("MAX", "H1", status="revoked")
    portal.experiment("MAX", "H1", {"status": "revoked"})
    portal.experiment("MAX", "H1", audit=flag("ERROR", shallow))
    portal.experiment("MAX", "H1", {"assembly": "hg19"})
    portal.experiment("MAX", "H1", {"file_format_type": "broadPeak"})
    old = {"status": "archived", "file_format": "bam", "file_format_type": None}
    portal.experiment("MAX", "H1", {}, old, audit=flag("ERROR", shallow, "/files/ENCFF007BBB/"))
    printed = search("--factor", "MAX", "--no-tracks")
    assert peak_files() == ["ENCFF001AAA", "ENCFF007AAA"]
    assert "Left out 2, revoked: ENCSR002AAA, ENCSR003AAA." in printed
    assert f"ENCSR004AAA ({shallow})" in printed
    assert "severe bottlenecking" in printed
    assert read_tsv("search.tsv")["left_out_for"] == [
        *("NA", "revoked", "revoked", "audit errors", "peaks only on hg19"),
        *("no thresholded narrowPeak file", "NA"),
    ]
    assert not project().inputs.reference_tracks
    search("--factor", "MAX", "--no-tracks", "--keep-flagged")
    assert peak_files() == ["ENCFF001AAA", "ENCFF004AAA", "ENCFF007AAA"]


def test_each_cell_type_gets_a_sound_track_of_untreated_cells(portal, search):
    t_cell = "CD4-positive, alpha-beta T cell that has a very long name indeed"
    for cell in ("K562", t_cell, "HeLa-S3"):
        portal.experiment("YY1", cell)
    portal.experiment(None, "K562", **ATAC)
    portal.experiment(None, "K562", **DNASE, perturbed=True)
    portal.experiment(None, "K562", **DNASE, audit=flag("ERROR", "extremely low spot score"))
    portal.experiment(None, "K562", **DNASE, audit=flag("NOT_COMPLIANT", "low spot score"))
    portal.experiment(None, "K562", **DNASE)
    portal.experiment(None, t_cell, **ATAC)
    portal.experiment(None, "HeLa-S3", {"assembly": "hg19"}, assay_title="DNase-seq")
    printed = search("--all")
    inputs = project().inputs
    assert [(track.name, track.source, track.cell) for track in inputs.tracks] == [
        ("ATAC", "ENCFF009AAA", t_cell),
        ("DNase", "ENCFF008AAA", "K562"),
    ]
    assert "track of untreated cells on hg38: HeLa-S3." in printed
    assert sorted(key[-11:] for key in inputs.datasets) == [f"ENCSR00{n}AAA" for n in (1, 2, 3)]


def test_the_tracks_that_hg19_brings_are_counted(portal, search):
    portal.experiment("YY1", "K562", {"assembly": "hg19"})
    portal.add_track("ENCFF000VNN", b"", file_size=10**10)
    assert "10.0 GB in 1 track" in search("--factor", "YY1")
    assert project().inputs.assembly == "hg19"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--factor", "ctcf"], "no TF ChIP-seq with the factor 'ctcf'. Did you mean 'CTCF'?"),
        (["--cell", "H1-hESC"], "the cell type 'H1-hESC'. Did you mean 'H1'?"),
        (["--factor", "CTCF", "--cell", "K562"], "'CTCF' has experiments, but none that meets"),
        (["--factor", "CTCF", "--genome", "mm10"], "peaks only on hg38: ENCSR001AAA"),
        (["--factor", "CTCF", "--genome", "sacCer3"], "cannot be searched on the genome"),
        (["--no-tracks"], "nothing is asked for"),
        (["CTCF"], "is not the address of a search"),
        (["http://127.0.0.1/search/?type=Experiment"], "put it in quotation marks"),
        (["http://127.0.0.1/search/?type=Biosample&a=b"], "not a search for experiments"),
        (["http://127.0.0.1/search/?type=Experiment&targte=CTCF"], "a misspelt key finds nothing"),
    ],
)
def test_a_search_without_hits_says_why_and_writes_nothing(portal, search, words, message):
    portal.experiment("CTCF", "H1")
    portal.experiment("REST", "K562")
    assert message in search(*words, status=1)
    assert written() == []


def test_a_factor_without_hits_is_not_passed_over_in_silence(portal, search, caplog):
    portal.experiment("CTCF", "H1")
    search("--factor", "CTCF,CTFC", "--no-tracks")
    assert "'CTFC'. Did you mean 'CTCF'?" in caplog.text


def test_more_hits_than_a_page_holds_within_the_rate_limit(portal, search):
    for number in range(120):
        portal.experiment("CTCF", f"cell {number}")
        portal.experiment(None, f"cell {number}", **DNASE)
    assert "and 100 more" in search("--factor", "CTCF")
    assert (len(peak_files()), len(project().inputs.tracks)) == (120, 120)
    assert len(portal.visits) == 4
    assert all(later.time - earlier.time >= 0.1 for earlier, later in pairwise(portal.visits))


def test_a_server_that_asks_for_patience_gets_it(portal, search):
    portal.experiment("CTCF", "H1")
    portal.spoil("/search/", 429, "cut")
    search("--factor", "CTCF", "--no-tracks")
    assert peak_files() == ["ENCFF001AAA"]
    assert portal.visits[1].time - portal.visits[0].time >= 1


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("first hits", "sent only 25 of 30 hits"),
        (404, "this is not ENCODE's search"),
        ("challenge", "Download the search's metadata.tsv in a browser"),
        ("page", "Download the search's metadata.tsv in a browser"),
    ],
)
def test_a_part_of_the_hits_never_passes_for_all(portal, search, fault, message):
    for _ in range(30):
        portal.experiment("CTCF", "H1")
    portal.spoil("/search/", fault)
    assert message in search("--factor", "CTCF", status=1)
    assert written() == []


@pytest.mark.parametrize(
    ("ending", "genome", "files"),
    [
        (
            "search/?type=Experiment&target.label=CTCF&limit=1&field=lab",
            "hg38",
            ["001AAA", "002AAA"],
        ),
        ("matrix/?type=Experiment&biosample_ontology.term_name!=HeLa+S3", "hg38", ["001AAA"]),
        ("report/?type=Experiment&files.assembly=hg19#top", "hg19", ["001CCC"]),
        ("search/?type=File&output_type=peaks&format=json", "hg38", ["001BBB"]),
        ("metadata/?type=Experiment&files.output_type=peaks", "hg38", ["001BBB"]),
        ("experiments/ENCSR002AAA/", "hg38", ["002AAA"]),
    ],
)
def test_an_address_from_the_portal(portal, search, ending, genome, files):
    portal.experiment("CTCF", "H1", {}, {"output_type": "peaks"}, {"assembly": "hg19"})
    portal.experiment("CTCF", "HeLa S3")
    search(f"{portal.encode_url}/{ending}", "--no-tracks")
    assert peak_files() == [f"ENCFF{file}" for file in files]
    assert (project().inputs.assembly, project().config["encode_url"]) == (
        genome,
        portal.encode_url,
    )


def test_the_starter_is_replaced_but_never_a_users_own_file(portal, search, caplog):
    portal.experiment("CTCF", "H1", {}, {"assembly": "GRCm39"})
    main(["init"])
    search("--factor", "CTCF", "--no-tracks")
    assert peak_files() == ["ENCFF001AAA"]

    Path("thicweed.yaml").write_text(config := "genome: mm39\ndatasets: datasets.tsv\n")
    search("--factor", "CTCF", "--no-tracks")
    assert (Path("thicweed.yaml").read_text(), peak_files()) == (config, ["ENCFF001BBB"])
    assert "Put this in it:\ntracks: tracks.tsv" in caplog.text

    Path("datasets.tsv").write_text("mine.bed\n")
    visits = len(portal.visits)
    assert "datasets.tsv: was not written by thicweed" in search("--factor", "CTCF", status=1)
    assert (Path("datasets.tsv").read_text(), len(portal.visits)) == ("mine.bed\n", visits)


def test_a_dry_run_writes_nothing(portal, search):
    portal.experiment("CTCF", "H1")
    assert "ENCFF001AAA" in search("--factor", "CTCF", "--dry-run")
    assert written() == []


@pytest.mark.parametrize(
    "ending",
    [
        "cart-report/?type=Experiment&cart=%2Fcarts%2Fmine%2F&limit=all",
        "metadata/?type=Experiment&cart=/carts/mine/&files.output_type=optimal+IDR+thresholded+peaks",
        "carts/mine/",
    ],
)
def test_a_cart_gives_the_cart(portal, search, ending):
    for factor in ("CTCF", "REST", "MAX"):
        portal.experiment(factor, "H1")
    portal.carts["/carts/mine/"] = ["ENCSR002AAA"]
    search(f"{portal.encode_url}/{ending}", "--no-tracks")
    assert peak_files() == ["ENCFF002AAA"]


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("region-search/?region=chr1:5-900&genome=GRCh38", "is a search by region"),
        ("search/?type=Experiment&genome=GRCh38&mode=picker", "has no filter"),
        ("cart-search/?type=Experiment&cart=/carts/nobodys/", "gave no list of hits"),
    ],
)
def test_keys_that_filter_nothing_never_select_the_whole_portal(portal, search, ending, message):
    portal.experiment("CTCF", "H1")
    assert message in search(f"{portal.encode_url}/{ending}", status=1)


def test_search_and_metadata_choose_the_default_file(portal, search):
    def file(kind, replicates, title="ENCODE4 v1.6.1 GRCh38", **fields):
        facts = {"output_type": f"{kind}IDR thresholded peaks", "biological_replicates": replicates}
        return facts | {"analyses": [{"status": "released", "title": title}]} | fields

    older, default = file("optimal ", [1, 2], "ENCODE3 GRCh38"), file("", [1, 2])
    others = [older, file("conservative ", [1, 2]), file("", [1])]
    portal.experiment("CTCF", "K562", *others, default | {"preferred_default": True})
    search("--factor", "CTCF", "--no-tracks")
    assert peak_files() == ["ENCFF001DDD"]
    Path("datasets.tsv").write_text(portal.metadata_tsv())
    assert peak_files() == ["ENCFF001DDD"]


def test_tagged_and_stimulated_cells_are_told_from_untreated_ones(portal, search, caplog):
    sample = {"treatments": [{"treatment_term_name": "interferon"}]}
    stimulated = {"perturbed": False, "replicates": [{"library": {"biosample": sample}}]}
    portal.experiment("IRF1", "K562", **stimulated)
    portal.experiment("IRF1", "K562", perturbed=False, protein_tags=[{"name": "eGFP"}])
    portal.experiment(None, "K562", **DNASE, **stimulated)
    portal.experiment(None, "K562", **ATAC)
    printed = search("--factor", "IRF1")
    assert "treated with interferon" in printed
    assert "tagged with eGFP" in printed
    assert [track.source for track in project().inputs.tracks] == ["ENCFF004AAA"]
    Path("datasets.tsv").write_text(portal.metadata_tsv())
    project()
    assert "with treated cells: ENCSR001AAA." in caplog.text


def test_a_compendium_of_a_cell_type_is_written_beside_a_project(portal, search):
    for number in range(9):
        portal.experiment(f"TF{number}", "K562")
    assert "has 9 of the 10" in search("--cell", "K562", "--compendium", status=1)
    portal.experiment("CTCF", "K562")
    search("--factor", "CTCF", "--no-tracks")
    assert "compendium: compendium.tsv" in search("--cell", "K562", "--compendium")
    with Path("thicweed.yaml").open("a") as config:
        config.write("compendium: compendium.tsv\n")
    inputs = project().inputs
    assert (len(inputs.datasets), len(inputs.compendium)) == (1, 10)
    assert inputs.kinds["ENCFF001AAA"] == "peaks"


def test_a_compendium_is_on_the_genome_of_a_project_that_search_wrote(portal, search):
    for number in range(10):
        portal.experiment(f"TF{number}", "K562", {}, {"assembly": "hg19"})
    search("--factor", "TF0", "--no-tracks", "--genome", "hg19")
    assert "is on hg19" in search("--cell", "K562", "--compendium", "--genome", "hg38", status=1)
    search("--cell", "K562", "--compendium")
    assert Path("compendium.tsv").read_text().count("BBB\tTF") == 10


@pytest.mark.parametrize(("genome", "used"), [("hg19", "ENCFF001BBB"), ("hg38", "ENCFF002AAA")])
def test_audit_flags_are_those_of_the_chosen_files_analysis(portal, search, genome, used):
    for number, flawed in enumerate("AB"):
        paths = {letter: f"/analyses/ENCAN00{number}{letter * 3}/" for letter in "AB"}
        new, old = ({"analyses": [{"@id": path}]} for path in paths.values())
        audit = flag("ERROR", "extremely low read depth", paths[flawed])
        portal.records[f"ENCAN00{number}"] = {"@id": paths[flawed], "audit": audit}
        inherited = audit if flawed == "A" else {}  # from the default analysis alone
        portal.experiment("MAX", "H1", new, old | {"assembly": "hg19"}, audit=inherited)
    search("--factor", "MAX", "--no-tracks", "--genome", genome)
    assert peak_files() == [used]
