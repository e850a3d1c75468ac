"""The refined method's compiled code."""
