"""Compare motifs with each other and with databases of known ones."""
