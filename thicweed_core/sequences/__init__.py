"""From peaks to sequences: the genome, the windows cut from it, and their controls."""
