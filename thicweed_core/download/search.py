"""Ask the ENCODE portal's search for experiments, each with its files."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import (
    accession_in,
    is_experiment,
    is_url,
    without_login,
    without_password,
)
from thicweed_core.download.choice import PEAKS, Json, output_type
from thicweed_core.download.client import BY_HAND, Client
from thicweed_core.download.encode import files_of, get_json, labels, link_name, with_files
from thicweed_core.io.table import closest

Filters = list[tuple[str, str]]  # equal keys mean "or", and different keys "and"

FACTOR, CELL = "target.label", "biosample_ontology.term_name"
TAGS = "protein_tags.name"
TREATMENTS = "replicates.library.biosample.treatments.treatment_term_name"
FACTOR_CHIP = [("assay_title", "TF ChIP-seq")]
OPEN_CHROMATIN = {"DNase-seq": "DNase", "ATAC-seq": "ATAC"}  # the preferred assay first

_PAGES = ("search", "report", "report.tsv", "matrix", "summary", "metadata", "batch_download")
# The portal reserves these keys, so they filter nothing. Only its cart pages read `cart`.
_RESERVED = (
    *("type", "limit", "from", "format", "frame", "field", "sort", "config", "option", "mode"),
    *("datastore", "debug", "filterresponse", "referrer", "remove", "genome"),
)
_OF_REGION_SEARCH = {"region", "annotation"}  # reserved too
_FILE_FIELDS = (
    *("accession", "status", "assembly", "file_format", "file_type", "output_type", "file_size"),
    *("preferred_default", "analyses.status", "analyses.title", "biological_replicates"),
    *("analyses.@id", "date_created", "restricted", "no_file_available"),
)
_EXPERIMENT_FIELDS = (
    *("accession", "status", "assay_title", FACTOR, CELL, "biosample_summary", "perturbed"),
    *("audit", "superseded_by", TAGS, TREATMENTS),
    *(f"{key}.{name}" for key in ("files", "revoked_files") for name in _FILE_FIELDS),
)
_VALUES_PER_REQUEST = 50  # servers refuse long addresses
_NO_HITS = "No results found"


@dataclass(frozen=True)
class Query:
    """`of_files` says that the filters are on files, and not on experiments."""

    filters: Filters
    of_files: bool = False

    def values(self, *keys: str) -> list[str]:
        return list(dict.fromkeys(value for key, value in self.filters if key in keys))


def read_address(address: str) -> tuple[str, Query]:
    """The portal and the query in the address of a search, report, cart or experiment."""
    address, shown = address.strip().strip("\"'"), without_password(address)
    if is_experiment(address):
        portal = address.partition("/experiments/")[0] if is_url(address) else ""
        return portal, Query([("accession", accession_in(address))])
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = urlsplit("")
    folder, _, page = parts.path.rstrip("/").rpartition("/")
    if is_url(address) and folder.endswith("/carts"):
        portal = f"{parts.scheme}://{parts.netloc}{folder.removesuffix('/carts')}"
        return portal, Query([("cart", f"/carts/{page}/")])
    if not (is_url(address) and parts.query and page.endswith(_PAGES)):
        raise InputError(
            f"{shown!r} is not the address of a search at ENCODE. Paste one in quotation marks, "
            "or use --factor and --cell."
        )
    pairs = parse_qsl(parts.query)
    types = {value.casefold() for key, value in pairs if key == "type"}
    if types - {"experiment"} and types != {"file"}:
        raise InputError("is not a search for experiments or for files. Choose one type.", shown)
    if _OF_REGION_SEARCH.intersection(dict(pairs)):
        raise InputError("is a search by region. Put its hits in a cart, and give that.", shown)
    filters = [(key, value) for key, value in pairs if key not in _RESERVED]
    if not filters:
        message = "has no filter. If the shell cut it at an &, put it in quotation marks."
        raise InputError(message, shown)
    return f"{parts.scheme}://{parts.netloc}{folder}", Query(filters, types == {"file"})


def find_experiments(client: Client, query: Query) -> list[Json]:
    """By accession. Where the query picks peak files, an experiment keeps no other peak file."""
    if query.of_files:
        hits = search(client, "File", query.filters, ["accession", "dataset"])
        owners = sorted({link_name(hit.get("dataset", "")) for hit in hits} - {""})
        many = [("accession", owner) for owner in owners]
        found = list(_search_by(client, "Experiment", [], many, _EXPERIMENT_FIELDS))
        named, types = {hit.get("accession") for hit in hits}, set()
    else:
        found = search(client, "Experiment", query.filters, _EXPERIMENT_FIELDS)
        named, types = set(), set(map(str.lower, query.values("files.output_type")))
    experiments = _experiments(client, found)
    peaks = [file for each in experiments for file in files_of(each) if PEAKS.suits(file)]
    picked = {f["accession"] for f in peaks if f["accession"] in named or output_type(f) in types}
    passed_over = {file["accession"] for file in peaks} - picked if picked else set()
    for experiment in experiments:
        for key in ("files", "revoked_files"):
            experiment[key] = [f for f in experiment[key] if f.get("accession") not in passed_over]
    return sorted(experiments, key=lambda experiment: experiment["accession"])


def find_open_chromatin(client: Client, cells: Sequence[str]) -> list[Json]:
    filters = [("status", "released"), *(("assay_title", assay) for assay in OPEN_CHROMATIN)]
    many = [(CELL, cell) for cell in cells]
    return _experiments(client, _search_by(client, "Experiment", filters, many, _EXPERIMENT_FIELDS))


def add_audits(client: Client, analyses: Mapping[str, Json]) -> None:
    """Give experiments the flags of these analyses, by path. They come with their default's."""
    for hit in _search_by(client, "Analysis", [], [("@id", path) for path in analyses], ["audit"]):
        ours = analyses[hit["@id"]].setdefault("audit", {})
        for level, entries in hit.get("audit", {}).items():
            ours[level] = ours.get(level, []) + entries


def unmatched_terms(client: Client, query: Query, experiments: Sequence[Json]) -> list[str]:
    """A sentence for each factor and cell type that has no hit, with ENCODE's spelling of it."""
    missing = [
        (label, term)
        for key, label in ((FACTOR, "factor"), (CELL, "cell"))
        for term in query.values(key)
        if term != "*" and all(labels(each)[label] != term for each in experiments)
    ]
    if not missing:
        return []
    everything = [labels(hit) for hit in search(client, "Experiment", FACTOR_CHIP, [FACTOR, CELL])]
    return [_advice(label, term, {each[label] for each in everything}) for label, term in missing]


def search_address(client: Client, item_type: str, filters: Filters) -> str:
    page = "cart-search" if "cart" in dict(filters) else "search"
    return f"{client.encode_url}/{page}/?{urlencode([('type', item_type), *filters])}"


def search(client: Client, item_type: str, filters: Filters, fields: Sequence[str]) -> list[Json]:
    """All hits, or an error: a part of them would pass for the whole."""
    address = search_address(client, item_type, filters)
    wishes = [("limit", "all"), ("format", "json"), *(("field", name) for name in fields)]
    shown, url = without_login(address), f"{address}&{urlencode(wishes)}"
    try:
        answer = get_json(client, url, also=(400, 404))
    except InputError as error:
        by_hand = "Download the search's metadata.tsv in a browser, and give it as datasets."
        message = str(error).replace(without_password(url), shown).replace(BY_HAND, by_hand)
        raise InputError(message.replace(", or give the path of a copy", "")) from None
    if answer.get("notification") == _NO_HITS:
        return []
    if not isinstance(hits := answer.get("@graph"), list):
        reason = answer.get("description") or answer.get("title") or "this is not ENCODE's search"
        raise InputError(f"gave no list of hits ({reason}). Check the address.", shown)
    if len(hits) < answer.get("total", 0):
        message = f"sent only {len(hits):,} of {answer['total']:,} hits. Try again, or narrow it."
        raise InputError(message, shown)
    return hits


def _search_by(
    client: Client, item_type: str, filters: Filters, many: Filters, fields: Sequence[str]
) -> Iterator[Json]:
    """The hits that also meet one of `many`."""
    for start in range(0, len(many), _VALUES_PER_REQUEST):
        batch = many[start : start + _VALUES_PER_REQUEST]
        yield from search(client, item_type, filters + batch, fields)


def _experiments(client: Client, hits: Iterable[Json]) -> list[Json]:
    """A replaced experiment has given up its accession."""
    return [with_files(client, hit) for hit in hits if "accession" in hit]


def _advice(label: str, term: str, known: set[str]) -> str:
    noun = "cell type" if label == "cell" else label
    if term in known:
        return f"The {noun} {term!r} has experiments, but none that meets the rest of the search."
    spellings, folded = {name.casefold(): name for name in sorted(known) if name}, term.casefold()
    # ENCODE has shortened some names, as H1-hESC to H1, and lengthened others.
    alike = (
        name for name in spellings if folded.split("-")[0] == name or folded in name.split("-")
    )
    meant = folded if folded in spellings else next(alike, None) or closest(term, spellings)
    hint = f"Did you mean {spellings[meant]!r}?" if meant else "Check its spelling on the portal."
    return f"ENCODE has no TF ChIP-seq with the {noun} {term!r}. {hint}"
