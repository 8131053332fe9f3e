"""Oscillators and intensity measures, on plain arrays."""
