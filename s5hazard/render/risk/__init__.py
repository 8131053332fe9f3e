"""Damage scenarios as text, tables, pictures and maps."""
