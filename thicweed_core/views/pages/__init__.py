"""The HTML report. It reads finished result files, and computes nothing new."""
