"""Impact loads."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

import wavestrain
from wavestrain import figures
from wavestrain.units import readable
from wavestrain_plugins.loads.slamming.steps import bem, similar, wagner
from wavestrain_plugins.loads.slamming.wave_steps import breaking_wave, steep_wave

__all__ = ["bem", "breaking_wave", "similar", "steep_wave", "wagner"]

_PRESSURE = ("pressure", "Pa")


@wavestrain.hookimpl
def wavestrain_figures(result: wavestrain.StepResult) -> Iterator[figures.Figure]:
    data = result.dataset
    if result.kind == "pressure" and "surface_y" in data:
        yield _free_surface(data)
    elif result.use == breaking_wave.name and "level" in data.coords:
        series, axes = (
            {"": data["pressure_impulse"].values},
            (("z", "m"), ("pressure impulse", "Pa s")),
        )
        yield figures.lines("Pressure impulse", data["level"].values, series, *axes)
    elif result.use in (steep_wave.name, breaking_wave.name):
        time = data["time"].values
        instants = np.searchsorted(time, np.array([0.1, 0.3, 0.6, 1]) * time[-1])
        series = {readable(time[i], "s"): data["pressure"].values[i] for i in instants}
        axis = ("distance from the wave's line", "m")
        yield figures.lines(
            "Pressure across the front", data["offset"].values, series, axis, _PRESSURE
        )


def _free_surface(data: xr.Dataset) -> figures.Figure:
    _, y, z = data["points"].values.T
    surface_y, surface_z = data["surface_y"].values, data["surface_z"].values
    frames = {
        readable(time, "s"): {"water": (across, up), "body": (y, z - z[0] - depth)}
        for time, depth, across, up in zip(
            data["frame_time"].values, data["frame_depth"].values, surface_y, surface_z, strict=True
        )
    }
    caption = "Half of the flow. The thin outer part of a jet may be cut off."
    if "case_folder" in data.attrs:
        caption += f" The case is in {data.attrs['case_folder']}."
    return figures.animation("Free surface", frames, ("y", "m"), ("z", "m"), caption=caption)
