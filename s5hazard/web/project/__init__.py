"""The page's checks, records, project file and report."""
