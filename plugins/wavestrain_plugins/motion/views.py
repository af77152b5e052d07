"""Figures of motions, moorings, drift and power."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from wavestrain.figures import Figure, lines, mesh_view
from wavestrain.kinds import CellMesh

_FREQUENCY, _MOST_CURVES = ("frequency", "rad/s"), 6


def rao_figures(data: xr.Dataset) -> Iterator[Figure]:
    omega, names = (
        data["omega"].values,
        [str(dof).replace("__", " ") for dof in data["radiating_dof"].values],
    )
    largest, rigid = np.abs(data["rao"].values).max(axis=1).T, 6 * data.sizes["body"]
    caption = "Per metre of wave amplitude; the largest over the headings."
    for first, label, units in ((0, "translation", "m"), (3, "rotation", "rad")):
        series = {names[i]: largest[i] for i in range(min(rigid, 18)) if first <= i % 6 < first + 3}
        yield lines(label.capitalize(), omega, series, _FREQUENCY, (label, units), caption=caption)
    if "tension_rao" in data:
        tensions = np.abs(data["tension_rao"].values).max(axis=1).T[:12]
        series = {f"line {i + 1}": tension for i, tension in enumerate(tensions)}
        yield lines("Tension", omega, series, _FREQUENCY, ("tension", "N"), caption=caption)
    if "one_way_rao" in data:
        one_way, series = np.abs(data["one_way_rao"].values).max(axis=1).T, {}
        for name, coupled, alone in zip(names[rigid:][:2], largest[rigid:], one_way, strict=False):
            series |= {f"{name}, coupled": coupled, f"{name}, one way": alone}
        yield lines(
            "Elastic modes", omega, series, _FREQUENCY, ("largest deflection", "m"), caption=caption
        )


def mooring_figures(data: xr.Dataset) -> Iterator[Figure]:
    shapes = data["line_shape"].values
    nodes = np.arange(shapes[..., 0].size).reshape(shapes.shape[:2])
    cells = np.column_stack([nodes[:, :-1].ravel(), nodes[:, 1:].ravel()])
    tensions = np.repeat(data["tension"].values, shapes.shape[1])
    mesh = CellMesh(shapes.reshape(-1, 3), cells)
    yield mesh_view("Lines", mesh, tensions, ("tension at the fairlead", "N"))
    if data.sizes["distance"]:
        series, axes = {"": data["restoring_force"].values}, (("offset", "m"), ("force", "N"))
        caption = "With the body kept level at its draft."
        yield lines("Restoring force", data["distance"].values, series, *axes, caption=caption)


def _by_heading(values: xr.DataArray, prefix: str = "") -> dict[str, np.ndarray]:
    every = -(-values.sizes["wave_direction"] // _MOST_CURVES)
    values = values.isel(wave_direction=slice(None, None, every))
    return {
        f"{prefix}{np.degrees(at):.4g}°": curve
        for at, curve in zip(values["wave_direction"].values, values.values.T, strict=True)
    }


def drift_figures(data: xr.Dataset) -> Iterator[Figure]:
    omega, force = data["omega"].values, data["drift_force"]
    for axis in ("x", "y", "z"):
        if (
            axis in force["component"]
            and abs(force.sel(component=axis)).max() > 1e-4 * data["max_drift_force"]
        ):
            series = _by_heading(force.sel(component=axis))
            if 1 < data.sizes.get("body", 0) <= _MOST_CURVES:
                own = data["body_drift_force"].sel(component=axis)[:, :1]
                for body in range(data.sizes["body"]):
                    series |= _by_heading(own[..., body], f"body {body + 1}, ")
            yield lines(
                f"Mean force along {axis}",
                omega,
                series,
                _FREQUENCY,
                ("force", "N"),
                caption="In waves of 1 m amplitude.",
            )
    if "drift_damping" in data:
        series = _by_heading(data["drift_damping"][..., 0, 0], "x, ") | _by_heading(
            data["drift_damping"][..., 1, 1], "y, "
        )
        yield lines(
            "Wave drift damping",
            omega,
            series,
            _FREQUENCY,
            ("damping", "N s/m"),
            caption="In waves of 1 m amplitude.",
        )


def slow_drift_figures(data: xr.Dataset) -> Iterator[Figure]:
    yield lines(
        "Slow drift",
        data["time"].values,
        {"": data["offset"].values},
        ("time", "s"),
        ("offset", "m"),
    )
    near = data.sel(omega=slice(0, 6 * np.pi / data["natural_period"].item()))
    series, axis = {"": near["motion_spectrum"].values}, ("spectrum", "m² s/rad")
    yield lines("Spectrum of the offset", near["omega"].values, series, _FREQUENCY, axis)


def power_figures(data: xr.Dataset) -> Iterator[Figure]:
    omega = data["omega"].values
    series = _by_heading(data["power"].sum("body")) | {
        "far apart": data["isolated_power"].values[:, 0].sum(axis=1)
    }
    yield lines(
        "Absorbed power",
        omega,
        series,
        _FREQUENCY,
        ("power", "W"),
        caption="In waves of 1 m amplitude.",
    )
    yield lines(
        "Capture width", omega, _by_heading(data["capture_width"]), _FREQUENCY, ("width", "m")
    )
    if data.sizes["body"] > 1:
        yield lines(
            "q-factor",
            omega,
            _by_heading(data["q_factor"]),
            _FREQUENCY,
            ("power over that far apart", "1"),
        )
