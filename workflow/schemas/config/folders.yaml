properties:
  outdir:
    type: string
    default: results
    description: Give the folder for the results.
  cache:
    type: string
    default: resources/cache
    description: Give the folder for downloads and the unpacked genome, which projects can share.
