properties:
  compendium:
    type: string
    description: Give none, or the path of a sheet with the columns peaks and factor.
