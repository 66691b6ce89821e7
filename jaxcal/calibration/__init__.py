"""Checks and their design rules; the solve and the fit of their factors. It knows no bridge."""
