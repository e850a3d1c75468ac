"""Cluster ChIP-seq peaks by sequence architecture."""
