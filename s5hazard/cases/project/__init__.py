"""A designer's project: one site, and the checks and records that share it."""
