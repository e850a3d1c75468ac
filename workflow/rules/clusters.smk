# From windows to clusters.

from thicweed_core.motifs.database import database_file

try:
    DATABASE_FILE = database_file(PROJECT.config["motif_database"])
except InputError as error:
    sys.exit(f"thicweed: error: {error}")


rule cluster:
    """Cluster one data set's windows by sequence architecture, and name the clusters."""
    input:
        fasta=rules.flanks.output.fasta,
        database=DATABASE_FILE or [],
    output:
        run=DATASET / "run.json",
        assignments=DATASET / "assignments.tsv",
        clusters=report(
            DATASET / "clusters.tsv",
            caption="../report/clusters.rst",
            category="Clusters",
            subcategory="{dataset}",
            labels={"result": "Table"},
        ),
        motifs=DATASET / "motifs.meme",
        cores=DATASET / "cores.meme",
        matches=DATASET / "matches.tsv",
        known=DATASET / "matches.meme",
        positions=DATASET / "positions.tsv",
        windows=DATASET / "windows.fa",
        sequences=DATASET / "sequences.fa",
        sites=DATASET / "sites.bed",
        by_cluster=directory(DATASET / "clusters"),
    log:
        DATASET / "logs/cluster.log",
    benchmark:
        DATASET / "logs/cluster.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 4
    resources:
        **needs("fasta", mem_mb=(800, 25), minutes=(15, 1)),
    params:
        settings=asdict(PROJECT.cluster_settings),
        database=PROJECT.config["motif_database"],
        code=code_of("cluster.py"),
    script:
        "../scripts/cluster.py"


rule logos:
    """Draw each cluster's logo and aligned sequences, and the dendrogram."""
    input:
        run=rules.cluster.output.run,
        sequences=rules.cluster.output.sequences,
        assignments=rules.cluster.output.assignments,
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


TARGETS += for_each_dataset(*rules.cluster.output, *rules.logos.output)
