"""Cornell hazard by ring weights."""
