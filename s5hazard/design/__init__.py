"""From ground-A hazard to the spectra that a designer uses."""
