properties:
  finders:
    type: array
    items:
      enum: [posmo, hms, fcmotif, none]
    description: List any of posmo, hms and fcmotif, or give none.
  outside_motifs:
    type: string
    format: source
    description: Give the path of a sheet with the columns dataset, name and motifs.
  enrichment_repeats:
    type: integer
    minimum: 1
    maximum: 100
    description: Give how often the peaks are split into halves, from 1 to 100.
  posmo_flank:
    type: integer
    default: 5000  # the paper's
    minimum: 10
    maximum: 50000
    description: Give the bases on each side of a summit that POSMO reads, from 10 to 50000.
  fcmotif_control:
    type: string
    description: Give the name of the data set to contrast the others with.
  # These get their defaults and bounds from thicweed_core.finders.settings.
  posmo_max_motifs: {}
  posmo_word_length: {}
  posmo_z_threshold: {}
  posmo_d_threshold: {}
  posmo_min_correlation: {}
  hms_max_motifs: {}
  hms_min_width: {}
  hms_max_width: {}
  hms_chains: {}
  hms_iterations: {}
  hms_sampled_share: {}
  hms_summit_prior: {type: boolean}
  hms_dependencies: {type: boolean}
  fcmotif_max_motifs: {}
  fcmotif_min_length: {}
  fcmotif_max_length: {}
  fcmotif_model: {}
  fcmotif_mutation_rate: {}
  fcmotif_min_growth: {}
  fcmotif_max_fdr: {}
