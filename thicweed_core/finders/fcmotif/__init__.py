"""FCmotif (Zhang and Wang 2015)."""
