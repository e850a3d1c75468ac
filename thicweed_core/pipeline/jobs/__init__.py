"""What the jobs of the workflow do, where that is more than one call."""
