"""Displacement-based damage scenarios of residential buildings (S5 report, unit 7)."""
