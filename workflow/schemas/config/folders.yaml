properties:
  outdir:
    type: string
    default: results
    description: Give the folder for the results.
  redo_earlier:
    type: boolean
    default: false
    description: Give true to replace the results of an earlier version's method.
  cache:
    type: string
    default: resources/cache
    description: Give the folder for downloads and the unpacked genome, which projects can share.
