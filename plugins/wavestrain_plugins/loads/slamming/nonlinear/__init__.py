"""Fully nonlinear water entry. Points are complex, y + i z, with z up from the keel."""
