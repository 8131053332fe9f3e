"""A project, from its file to its report."""
