"""Seismic sources: zones and their magnitude distributions."""
