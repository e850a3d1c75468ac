"""Sort sequences into clusters, by the refined method or the published one."""
