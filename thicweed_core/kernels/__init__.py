"""Compiled array code. Importing any module here imports numba, so import them late."""
