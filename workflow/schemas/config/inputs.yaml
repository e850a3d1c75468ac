# All files of this folder are merged. A description doubles as the remedy in an error message.
properties:
  datasets:
    type: string
    description: Give the path of a sheet with the columns name and peaks.
  genome:
    type: string
    description: "Give the path of a soft-masked FASTA file: plain, gzip or bgzip."
  genes:
    type: string
    description: Give the path of a gene file, such as UCSC's refGene.txt.gz.
  tracks:
    type: string
    description: Give the path of a sheet with the columns name and source.
