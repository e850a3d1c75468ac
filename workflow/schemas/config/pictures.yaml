properties:
  pictures:
    type: [boolean, array]
    items:
      type: string
    default: true
    description: Give true, false, or the names of the data sets whose pictures are wanted.
