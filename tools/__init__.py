"""Generators of what the manual and the package take from the code."""
