"""Whole runs: check the input, compute, and write a folder of results."""
