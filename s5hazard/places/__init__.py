"""Municipalities, users' sites, grids and the base map."""
