"""Simulated waves: a soil column, a valley, a finite fault and kinematic scenarios."""
