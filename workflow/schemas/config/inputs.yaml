# All files of this folder are merged. A description doubles as the remedy in an error message.
properties:
  datasets:
    type: string
    description: Give the path of a sheet with the column peaks.
  genome:
    type: string
    description: >-
      Give hg19, hg38, mm10, mm39, dm6, ce11, sacCer3, or the path or URL of a soft-masked genome.
  assembly:
    type: string
    description: Give ENCODE's name for the genome's assembly, such as mm10.
  genes:
    type: string
    description: Give the path or URL of a gene file, such as UCSC's refGene.txt.gz.
  blacklist:
    type: string
    description: Give the accession, URL or path of a BED file.
  tracks:
    type: string
    description: Give the path of a sheet with the columns name and source.
  reference_tracks:
    type: boolean
    default: true
    description: Give true or false.
