"""Rigid-body motion, drift and wave power."""

from collections.abc import Iterator

import wavestrain
from wavestrain.figures import Figure
from wavestrain_plugins.motion import views
from wavestrain_plugins.motion.drift.steps import damping, mean, slow
from wavestrain_plugins.motion.steps import absorbed, rao

__all__ = ["absorbed", "damping", "mean", "rao", "slow"]


@wavestrain.hookimpl
def wavestrain_figures(result: wavestrain.StepResult) -> Iterator[Figure]:
    if result.kind == "motion" and "rao" in result.dataset:
        yield from views.rao_figures(result.dataset)
    elif result.use in (mean.name, damping.name):
        yield from views.drift_figures(result.dataset)
    elif result.use == slow.name:
        yield from views.slow_drift_figures(result.dataset)
    elif result.use == absorbed.name:
        yield from views.power_figures(result.dataset)
