"""A calculation report: its blocks, and their setting as PDF, Word and Excel."""
