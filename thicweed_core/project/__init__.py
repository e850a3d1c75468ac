"""What the workflow needs from plain Python: its config, its sheets and its jobs' logs."""
