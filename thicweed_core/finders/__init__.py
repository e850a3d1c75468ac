"""POSMO, HMS and FCmotif, and one yardstick for the motifs of any finder."""
