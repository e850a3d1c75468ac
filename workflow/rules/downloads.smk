# From accessions and URLs to files. The results hold links, and the cache holds the data.


checkpoint look_up:
    """Ask for an accession's factor and cell type, or whether a reference track is on offer."""
    output:
        answer=INPUTS.folder / "lookups/{download}.json",
    log:
        OUT / "logs/look_up_{download}.log",
    localrule: PROJECT.config["local_downloads"]
    resources:
        **needs(mem_mb=500, minutes=20),
    params:
        request=get_request,
        portal=get_portal,
    script:
        "../scripts/look_up.py"


rule download:
    """Fetch one file into the cache, unless it is there, and record what it is."""
    input:
        chromosomes=get_assembly_clue,
    output:
        file=INPUTS.folder / "{download}",
        record=INPUTS.folder / "records/{download}.json",
    log:
        OUT / "logs/download_{download}.log",
    localrule: PROJECT.config["local_downloads"]
    resources:
        **needs(mem_mb=1000, minutes=240),
    params:
        request=get_request,
        portal=get_portal,
        checks=get_takers,
    script:
        "../scripts/download.py"


rule provenance:
    """List every download that the results rest on."""
    input:
        records=get_records,
    output:
        table=OUT / "downloads.tsv",
    log:
        OUT / "logs/provenance.log",
    localrule: True
    params:
        version=version_of("overview"),
    script:
        "../scripts/provenance.py"
