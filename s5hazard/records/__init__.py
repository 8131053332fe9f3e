"""From files of accelerograms to a database of processed records."""
