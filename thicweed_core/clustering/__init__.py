"""THiCweed: divisive clustering of sequence windows."""
