properties:
  control:
    type: string
    default: drawn
    description: Give drawn, none, or the path or URL of a file of regions or sequences.
