"""What every other package builds on: errors, limits, sequences, motifs and statistics."""
