# From accessions and URLs to files. The results hold links, and the cache holds the data.


checkpoint look_up:
    """Ask for an accession's factor and cell type, or whether a reference track is on offer."""
    input:
        changed=if_changed("look_up"),
    output:
        answer=INPUTS.folder / "lookups/{download}.json",
    log:
        OUT / "logs/look_up_{download}.log",
    localrule: PROJECT.config["local_downloads"]
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=500, minutes=20),
    params:
        request=hidden(get_request),
        portal=hidden(get_portal),
    script:
        "../scripts/look_up.py"


rule download:
    """Fetch one file into the cache, unless it is there, and record what it is."""
    input:
        chromosomes=get_assembly_clue,
        changed=if_changed("download"),
    output:
        file=INPUTS.folder / "{download}",
        record=INPUTS.folder / "records/{download}.json",
    log:
        OUT / "logs/download_{download}.log",
    localrule: PROJECT.config["local_downloads"]
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000, minutes=240),
    params:
        request=hidden(get_request),
        portal=hidden(get_portal),
        checks=hidden(get_takers),
    script:
        "../scripts/download.py"


rule provenance:
    """List every download that the results rest on."""
    input:
        records=get_records,
        changed=if_changed("provenance"),
    output:
        table=OUT / "downloads.tsv",
    log:
        OUT / "logs/provenance.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        version=version_of("overview"),
    script:
        "../scripts/provenance.py"
