"""Fitting attenuation laws to observed spectra, and judging laws against them."""
