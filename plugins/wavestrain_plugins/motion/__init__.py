"""Rigid-body motion, moorings, drift and wave power."""

from collections.abc import Iterator

import wavestrain
from wavestrain.figures import Figure
from wavestrain_plugins.motion import views
from wavestrain_plugins.motion.drift.steps import damping, mean, slow
from wavestrain_plugins.motion.moorings.steps import catenary, tendons, tensions
from wavestrain_plugins.motion.steps import absorbed, rao

__all__ = ["absorbed", "catenary", "damping", "mean", "rao", "slow", "tendons", "tensions"]


@wavestrain.hookimpl
def wavestrain_figures(result: wavestrain.StepResult) -> Iterator[Figure]:
    if result.kind == "motion" and "rao" in result.dataset:
        yield from views.rao_figures(result.dataset)
    elif result.use in (mean.name, damping.name):
        yield from views.drift_figures(result.dataset)
    elif result.use == slow.name:
        yield from views.slow_drift_figures(result.dataset)
    elif result.use in (catenary.name, tendons.name):
        yield from views.mooring_figures(result.dataset)
    elif result.use == absorbed.name:
        yield from views.power_figures(result.dataset)
