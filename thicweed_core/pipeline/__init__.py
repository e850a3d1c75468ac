"""The workflow: its project, its jobs, and how runs start and end."""
