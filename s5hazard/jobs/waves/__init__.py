"""Whole simulations, each to a folder."""
