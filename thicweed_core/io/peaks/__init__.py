"""Peak files and blacklists."""
