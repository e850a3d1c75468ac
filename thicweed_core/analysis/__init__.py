"""Finished results at work: a model on new DNA, and one data set beside others."""
