"""Compiled code that several methods share. It imports numba, so import it late."""
