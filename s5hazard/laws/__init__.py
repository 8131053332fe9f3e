"""Attenuation laws: the interface, and the reader of law folders."""
