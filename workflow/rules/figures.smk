# The papers' figures.
