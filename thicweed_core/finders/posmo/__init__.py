"""POSMO (Ma et al. 2012)."""
