properties:
  motif_database:
    type: string
    default: JASPAR2026
    description: >-
      Give a JASPAR release such as JASPAR2024 or JASPAR2026:plants, the path of a motif
      file, or none.
