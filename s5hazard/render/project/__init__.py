"""A project's summary and calculation report."""
