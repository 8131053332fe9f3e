"""The processing steps, each a plain function on arrays."""
