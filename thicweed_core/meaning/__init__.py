"""How clusters differ from the other peaks, and how they relate to each other."""
