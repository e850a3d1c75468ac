# The names and functions that rules share.

from dataclasses import asdict

from thicweed_core.download.addresses import accession_in
from thicweed_core.running.fingerprint import fingerprint
from thicweed_core.project.inputs import DRAWN
from thicweed_core.running.resources import needs
from thicweed_core.project.sources import download_id, is_remote
from thicweed_core.running.stamps import stamp_of

OUT = PROJECT.outdir
OUT_PREFIX = str(OUT / "_")[:-1]  # empty for the working directory
DATASET = OUT / "{dataset}"
CHROMOSOMES = OUT / "reference/chromosomes.tsv"
ENVIRONMENT = str(ROOT / "envs/thicweed.yaml")

# The published method uses no controls, and finds no partners.
REFINED = PROJECT.cluster_settings.method == "refined"
NAMED_COLUMNS = PROJECT.flank_settings.named_columns
GENOME = INPUTS.local_file(INPUTS.genome)
BLACKLIST = INPUTS.local_file(INPUTS.blacklist) if INPUTS.blacklist else []

local_file = INPUTS.local_file
dataset_of = INPUTS.dataset
tracks_of = INPUTS.tracks_for


wildcard_constraints:
    dataset="[^/]+",
    download="[^/]+",
    track="[^/]+",


def code_of(script):
    """A param that changes with the core modules that a script imports, and so reruns its rule."""
    return fingerprint(ROOT / "workflow/scripts" / script)


def stamps_of(*sources):
    """What changes with the content of the user's own files, whatever their dates."""
    made = INPUTS.kinds.keys() - {INPUTS.control} if PROJECT.simulated else ()
    own = [str(each) for each in sources if each and each not in made and not is_remote(str(each))]
    return [stamp_of(path, PROJECT.cache) for path in own]


def in_dataset(dataset, *names):
    """Plain text: with `rules.x.output` or `expand`, thousands of data sets are slow to plan."""
    return [f"{OUT_PREFIX}{dataset}/{name}" for name in names]


def await_lookups(sources):
    """In an input function, hold the job back until the servers have answered."""
    for source in sources:
        checkpoints.look_up.get(download=download_id(source))
    return []


def await_labels(wildcards):
    return await_lookups(INPUTS.unlabelled(wildcards.dataset))


def known_tracks(dataset):
    await_lookups(INPUTS.lookups(dataset))
    return tracks_of(dataset)


def signal_names(dataset):
    return [f"panel/{track}.tsv.gz" for track in known_tracks(dataset)]


def tss_names(dataset):
    return ["panel/tss.tsv"] if INPUTS.genes and INPUTS.is_placed(dataset) else []


def get_signals(wildcards):
    return in_dataset(wildcards.dataset, *signal_names(wildcards.dataset))


def get_digests(wildcards):
    names = [f"panel/.{track}.arrays" for track in known_tracks(wildcards.dataset)]
    return in_dataset(wildcards.dataset, *names)


def get_tss(wildcards):
    return next(iter(in_dataset(wildcards.dataset, *tss_names(wildcards.dataset))), [])


def get_columns(wildcards):
    tracks = tracks_of(wildcards.dataset).values()
    return [(track.name, track.kind, track.source) for track in tracks]


def get_track_files(wildcards):
    return list(map(local_file, known_tracks(wildcards.dataset)[wildcards.track].sources))


def get_track_facts(wildcards):
    """Until the look-ups are done, a data set's tracks may not be known."""
    track = tracks_of(wildcards.dataset).get(wildcards.track)
    return track and {"kind": track.kind, "stamps": stamps_of(*track.sources)}


def get_peak_inputs(wildcards):
    """What cutting windows takes. A FASTA data set has only `peaks`."""
    dataset = INPUTS.datasets[wildcards.dataset]
    inputs = {"peaks": list(map(local_file, dataset.peaks)), "genome": [], "blacklist": []}
    if dataset.problem:
        return inputs | {"peaks": in_dataset(dataset.id, "refused")}
    if not dataset.has_coordinates:
        return inputs
    return inputs | {"genome": GENOME, "blacklist": BLACKLIST, "indexed": CHROMOSOMES}


def get_peak_stamps(wildcards):
    shared = [INPUTS.genome, INPUTS.blacklist] if INPUTS.is_placed(wildcards.dataset) else []
    return stamps_of(*INPUTS.datasets[wildcards.dataset].peaks, *shared)


def draws_controls(dataset):
    own = INPUTS.datasets[dataset].control
    return REFINED and INPUTS.control == DRAWN and INPUTS.is_placed(dataset) and not own


def get_control(wildcards):
    """The sheet's column comes before the config's key."""
    if other := INPUTS.datasets[wildcards.dataset].control:
        return in_dataset(other, "flanks.fa")
    if draws_controls(wildcards.dataset):
        return in_dataset(wildcards.dataset, "controls.fa")
    if not INPUTS.control_source:
        return []
    fasta = INPUTS.control_is_fasta
    return [local_file(INPUTS.control) if fasta else OUT / "reference/controls.fa"]


def get_control_stamps(wildcards):
    return [] if INPUTS.datasets[wildcards.dataset].control else stamps_of(INPUTS.control_source)


def request_for(source):
    request = {"source": source, "kind": INPUTS.kinds[source]}
    if request["kind"] == "peaks":
        request["coordinates"] = PROJECT.flank_settings.coordinates
        request["columns"] = [] if source == INPUTS.control else list(NAMED_COLUMNS)
    if accession_in(source):
        request |= {"assembly": INPUTS.assembly, "allow_revoked": PROJECT.config["allow_revoked"]}
    return request


def get_request(wildcards):
    return request_for(INPUTS.downloads[wildcards.download])


def get_portal(wildcards):
    return (
        PROJECT.config["encode_url"] if accession_in(INPUTS.downloads[wildcards.download]) else ""
    )


def get_takers(wildcards, output):
    """Since this takes `output`, Snakemake does not download again when data sets are added."""
    source = INPUTS.downloads[wildcards.download]
    takers = INPUTS.takers(source) if INPUTS.kinds[source] == "track" else []
    return [(list(map(request_for, dataset.peaks)), cells) for dataset, cells in takers]


def get_local_tracks(wildcards, output):
    """Since this takes `output`, a new track does not make Snakemake cut the windows again."""
    return [source for track in INPUTS.tracks for source in track.sources if not is_remote(source)]


def get_assembly_clue(wildcards):
    """Where the config names no assembly, the genome's chromosome lengths may tell it."""
    source = INPUTS.downloads[wildcards.download]
    checked = accession_in(source) or INPUTS.kinds[source] == "track"
    return CHROMOSOMES if checked and not INPUTS.assembly and source != INPUTS.genome else []


def get_records(wildcards):
    sources = list(INPUTS.others)
    for dataset in INPUTS.datasets:
        await_lookups(INPUTS.lookups(dataset))
        sources += INPUTS.sources_for(dataset)
    references = {track.source for track in INPUTS.reference_tracks}
    records = []
    for source in filter(is_remote, dict.fromkeys(sources)):
        left_out = source in references and INPUTS.is_unavailable(source)
        folder = "lookups" if left_out else "records"
        records.append(f"{INPUTS.folder}/{folder}/{download_id(source)}.json")
    return records
