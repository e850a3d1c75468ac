properties:
  variants:
    type: string
    format: source
    description: Give the path or URL of a VCF file on the genome's assembly.
