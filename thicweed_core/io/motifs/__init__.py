"""Files of motifs."""
