"""Whole result folders: the stored files, with their pictures."""
