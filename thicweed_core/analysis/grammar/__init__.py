"""What a fitted model says beyond its motifs: known ones, strength, and which bases matter."""
