# From windows to clusters.

from thicweed_core.stores.partners import PARTNER_FILES

HAS_PARTNERS = REFINED and PROJECT.cluster_settings.partners


rule cluster:
    """Cluster one data set's windows by sequence architecture."""
    input:
        fasta=rules.flanks.output.fasta,
        control=get_control,
    output:
        unnamed=directory(DATASET / ".unnamed"),
    log:
        DATASET / "logs/cluster.log",
    benchmark:
        DATASET / "logs/cluster.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        **needs("fasta", "control", mem_mb=(800, 25), minutes=(15, 1)),
    params:
        settings=asdict(PROJECT.cluster_settings),
        drawn=lambda wildcards: draws_controls(wildcards.dataset),
        placed=lambda wildcards: INPUTS.is_placed(wildcards.dataset),
        stamps=get_control_stamps,
        code=code_of("cluster.py"),
    script:
        "../scripts/cluster.py"


rule name_clusters:
    """Name the clusters by known motifs, mark the factor's own, and write their files."""
    input:
        unnamed=rules.cluster.output.unnamed,
        sequences=rules.flanks.output.fasta,
        database=DATABASE_FILE or [],
        labels=await_labels,
    output:
        [DATASET / name for name in PARTNER_FILES if HAS_PARTNERS],
        assignments=DATASET / "assignments.tsv",
        motifs=DATASET / "motifs.meme",
        cores=DATASET / "cores.meme",
        positions=DATASET / "positions.tsv",
        windows=DATASET / "windows.fa",
        sequences=DATASET / "sequences.fa",
        sites=DATASET / "sites.bed",
        by_cluster=directory(DATASET / "clusters"),
        run=DATASET / "run.json",
        clusters=report(
            DATASET / "clusters.tsv",
            caption="../report/clusters.rst",
            category="Clusters",
            subcategory="{dataset}",
            labels={"result": "Table"},
        ),
        matches=DATASET / "matches.tsv",
        known=DATASET / "matches.meme",
    log:
        DATASET / "logs/name_clusters.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("sequences", mem_mb=(600, 10), minutes=10),
    params:
        database=PROJECT.config["motif_database"],
        factor=lambda wildcards: dataset_of(wildcards.dataset).factor,
        stamps=stamps_of(DATABASE_FILE),
        code=code_of("name_clusters.py"),
    script:
        "../scripts/name_clusters.py"


# What stands for a whole clustering, with and without names. Each input more slows large projects.
NAMED = {"run": rules.name_clusters.output.run, "sequences": rules.flanks.output.fasta}
UNNAMED = {"unnamed": rules.cluster.output.unnamed, "sequences": rules.flanks.output.fasta}


rule logos:
    """Draw each cluster's logo and aligned sequences, and the dendrogram."""
    input:
        **NAMED,
    output:
        logos=report(
            DATASET / "logos.png",
            caption="../report/logos.rst",
            category="Clusters",
            subcategory="{dataset}",
            labels={"result": "Logos"},
        ),
        alignments=report(
            DATASET / "alignments.png",
            caption="../report/alignments.rst",
            category="Clusters",
            subcategory="{dataset}",
            labels={"result": "Aligned sequences"},
        ),
        dendrogram=report(
            DATASET / "dendrogram.png",
            caption="../report/dendrogram.rst",
            category="Clusters",
            subcategory="{dataset}",
            labels={"result": "Dendrogram"},
        ),
        joins=DATASET / "dendrogram.tsv",
    log:
        DATASET / "logs/logos.log",
    conda:
        ENVIRONMENT
    resources:
        **needs("sequences", mem_mb=(800, 15), minutes=(10, 0.5)),
    params:
        code=code_of("logos.py"),
    script:
        "../scripts/logos.py"
