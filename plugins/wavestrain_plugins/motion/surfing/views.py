"""Figures of surf-riding."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from wavestrain.figures import Axis, Figure, lines

_FROUDE, _TROUGH = ("Froude number in calm water", "1"), ("ahead of a trough", "m")
_SPEED = ("speed", "m/s")


def _dots(figure: Figure, first: int = 0) -> Figure:
    for trace in figure.plot["data"][first:]:
        trace |= {"mode": "markers", "marker": {"size": 9 if first else 4}}
    return figure


def _force(data: xr.Dataset) -> Iterator[Figure]:
    x, along = data["position"].values, ("ahead of a crest", "m")
    yield lines("Surge force", x, {"": data["force"].values}, along, ("force", "N"))
    yield lines("Trim", x, {"": data["trim"].values}, along, ("trim, bow up", "rad"))


def _load(data: xr.Dataset) -> Iterator[Figure]:
    x, along = data["points"].values[:, 0], ("x", "m")
    series = {name: data[name].values for name in ("buoyancy", "weight")}
    yield lines("Loads along the hull", (x[1:] + x[:-1]) / 2, series, along, ("load", "N/m"))
    series = {"on the wave": data["moment"].values, "calm": data["still_water_moment"].values}
    yield lines("Bending moment", x, series, along, ("moment, sagging", "N m"))


def _by_stability(data: xr.Dataset, dim: str, values: np.ndarray) -> dict[str, np.ndarray]:
    stable = data[f"{dim}_stable"].values
    return {
        name: values[own] for name, own in (("stable", stable), ("saddle", ~stable)) if own.any()
    }


def _history(data: xr.Dataset) -> Iterator[Figure]:
    time, speed, celerity = data["time"].values, data["speed"].values, float(data["celerity"])
    yield lines("Speed", time, {"ship": speed, "wave": celerity + 0 * time}, ("time", "s"), _SPEED)
    x, y = {"ship": data["position"].values}, {"ship": speed}
    if "equilibrium_position" in data:
        length, reach = float(data["wavelength"]), x["ship"]
        waves = length * np.arange(reach.min() // length, reach.max() // length + 1)[-40:]
        rests = _by_stability(
            data, "equilibrium", data["equilibrium_position"].values[:, None] + waves
        )
        x |= {name: places.ravel() for name, places in rests.items()}
        y |= {name: np.full(places.size, celerity) for name, places in rests.items()}
    yield _dots(lines("Phase portrait", x, y, _TROUGH, _SPEED), 1)


def _equilibria(data: xr.Dataset, dim: str, over: str, axis: Axis) -> Figure:
    x, y = (_by_stability(data, dim, data[f"{dim}_{name}"].values) for name in (over, "position"))
    return _dots(lines(f"Equilibria against {axis[0]}", x, y, axis, _TROUGH))


def _thresholds(data: xr.Dataset) -> Iterator[Figure]:
    if "branch_froude" in data:
        yield _equilibria(data, "branch", "froude", _FROUDE)
    for over, other, label in (("height", "depth", "wave height"), ("depth", "height", "depth")):
        x, y = {}, {}
        for name in (n for n in ("lower", "upper", "melnikov") if f"{n}_boundary" in data.dims):
            along, fixed, froude = (
                data[f"{name}_boundary_{k}"].values for k in (over, other, "froude")
            )
            levels = np.unique(data.get(f"upper_boundary_{other}", fixed))
            for level in levels[:: -(-len(levels) // 3)][:: 1 if name != "melnikov" else 9]:
                if (own := fixed == level).sum() > 1:
                    key = f"{name}, {other} {level:.3g} m" if level < 1e6 else name
                    x[key], y[key] = along[own], froude[own]
        if x:
            yield lines(f"Thresholds against {label}", x, y, (label, "m"), _FROUDE, markers=True)
            if "equilibrium_position" in data:
                fixed = data[f"equilibrium_{other}"].values
                one = data.isel(
                    equilibrium=fixed == (fixed.min() if over == "height" else fixed.max())
                )
                yield _equilibria(one, "equilibrium", over, (label, "m"))


FIGURES = {
    "surf.force": _force,
    "surf.load": _load,
    "surf.simulate": _history,
    "surf.thresholds": _thresholds,
}
