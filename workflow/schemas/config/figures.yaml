properties:
  figures:
    type: array
    items:
      enum: [figure2, figure3, figure4, figure5, figure6, figure7, canonical_check, none]
    description: List any of figure2 to figure7 and canonical_check, or give none.
  benchmark_size:
    enum: [quick, full]
    default: quick
    description: Give quick or full.
  figure3_dataset:
    type: string
    description: Give the name of a data set.
  figure5_datasets:
    type: array
    items:
      type: [string, integer]
    maxItems: 40
    description: List the names of up to 40 data sets.
  figure6_dataset:
    type: string
    description: Give the name of a data set.
  figure7_dataset:
    type: string
    description: Give the name of a data set.
  figure7_clusters:
    type: integer
    minimum: 1
    maximum: 1000
    default: 8  # the paper's
    description: Give a whole number from 1 to 1000.
