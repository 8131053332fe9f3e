"""Base isolation, to NTC 2018, 7.10."""
