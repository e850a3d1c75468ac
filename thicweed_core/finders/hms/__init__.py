"""The Hybrid Motif Sampler (Hu et al. 2010)."""
