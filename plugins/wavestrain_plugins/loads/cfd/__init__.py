"""Viscous flow, by OpenFOAM."""

from wavestrain_plugins.loads.cfd.steps import pipe_flow, water_entry

__all__ = ["pipe_flow", "water_entry"]
