"""Simulated data: benchmark sequences, and a whole study."""
