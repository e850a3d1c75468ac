"""Name motifs by the known motifs that they resemble. docs/matches.md has the method."""
