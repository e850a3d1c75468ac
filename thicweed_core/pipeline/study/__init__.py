"""The built-in study. Its genome, factors, peaks, genes and tracks are all simulated."""
