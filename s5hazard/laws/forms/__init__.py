"""One module for each functional form that a law's description can name."""
