"""What each cluster means: its name, and the tracks and genes around its peaks."""
