"""Figures. Importing a module from here imports matplotlib."""
