"""Text, files and pictures of simulated waves."""
