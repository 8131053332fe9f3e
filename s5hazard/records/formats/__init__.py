"""One module for each format of accelerogram. Each has a `detect` and a `read`."""
