"""Compiled code that several finders share."""
