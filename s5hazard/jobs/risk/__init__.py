"""Damage scenarios of many municipalities."""
