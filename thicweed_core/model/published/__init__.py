"""The divisive clustering of Agrawal et al. (2018)."""
