"""Fetch files from ENCODE, UCSC and other servers into a cache that projects can share."""
