"""Rigid-body motion."""

from collections.abc import Iterator

import numpy as np

import wavestrain
from wavestrain import figures
from wavestrain_plugins.motion.steps import rao

__all__ = ["rao"]


@wavestrain.hookimpl
def wavestrain_figures(result: wavestrain.StepResult) -> Iterator[figures.Figure]:
    if result.kind == "motion" and "rao" in result.dataset:
        data = result.dataset
        largest, names = (
            np.abs(data["rao"].values).max(axis=1).T,
            list(map(str, data["radiating_dof"].values)),
        )
        rigid = 6 * data.sizes["body"]
        caption = "Per metre of wave amplitude; the largest over the headings."
        for first, label, units in ((0, "translation", "m"), (3, "rotation", "rad")):
            series = {
                name: largest[i]
                for i, name in enumerate(names[: min(rigid, 18)])
                if first <= i % 6 < first + 3
            }
            yield figures.lines(
                label.capitalize(),
                data["omega"].values,
                series,
                ("frequency", "rad/s"),
                (label, units),
                caption=caption,
            )
        if "one_way_rao" in data:
            one_way, series = np.abs(data["one_way_rao"].values).max(axis=1).T, {}
            for name, coupled, alone in zip(
                names[rigid:][:2], largest[rigid:], one_way, strict=False
            ):
                series |= {f"{name}, coupled": coupled, f"{name}, one way": alone}
            axes = ("frequency", "rad/s"), ("largest deflection", "m")
            yield figures.lines(
                "Elastic modes", data["omega"].values, series, *axes, caption=caption
            )
