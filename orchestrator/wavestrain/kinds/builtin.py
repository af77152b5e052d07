"""The kinds that every installation has."""

from functools import partial

import numpy as np
import xarray as xr

from wavestrain.errors import StepError
from wavestrain.kinds.contract import Kind

_MESH = {"points": "m", "cells": "1"}


def _check_mesh(dataset: xr.Dataset) -> None:
    points, cells = dataset["points"], dataset["cells"]
    if points.shape[1:] != (3,) or cells.shape[1:] != (4,) or cells.dtype.kind != "i":
        raise StepError("its mesh is malformed; build it with kinds.CellMesh")
    if cells.size and (cells.values.max() >= len(points) or cells.values[:, :2].min() < 0):
        raise StepError("'cells' refers to points that do not exist")


def _check_load(name: str, place: tuple[str, ...], dataset: xr.Dataset) -> None:
    forms = [place, ("time", *place), ("omega", "wave_direction", *place)]
    if dataset[name].dims not in forms:
        raise StepError(f"'{name}' has the dims {dataset[name].dims}; they must be one of {forms}")
    if "cell" in place:
        _check_mesh(dataset)
    for dim in dataset[name].dims[: -len(place)]:
        if dim not in dataset.coords:
            raise StepError(f"it has no '{dim}' coordinate")
    if "time" in dataset[name].dims:
        time = dataset["time"].values
        if len(time) < 2 or time[0] < 0 or (np.diff(time) <= 0).any():
            raise StepError("'time' needs two or more increasing values, none negative")


BUILTIN_KINDS = (
    Kind("section", "half of a symmetric 2D outline, keel first", {"y": "m", "z": "m"}),
    Kind("mesh", "points, cells and named groups", _MESH, _check_mesh),
    Kind(
        "sea",
        "a regular wave or a spectrum, and current",
        {"component_omega": "rad/s", "component_amplitude": "m", "water_depth": "m"},
    ),
    Kind(
        "pressure",
        "cell-averaged pressure on a surface or along a section",
        _MESH | {"pressure": "Pa"},
        partial(_check_load, "pressure", ("cell",)),
    ),
    Kind(
        "line_load",
        "force per length along lines",
        _MESH | {"line_load": "N/m"},
        partial(_check_load, "line_load", ("cell", "xyz")),
    ),
    Kind(
        "point_load",
        "forces at points",
        {"points": "m", "point_force": "N"},
        partial(_check_load, "point_force", ("point", "xyz")),
    ),
    Kind("load_sum", "several loads that act together, each on its own cells", {"points_1": "m"}),
    Kind(
        "hydro",
        "added mass, radiation damping and excitation force",
        {"added_mass": "SI", "radiation_damping": "SI", "omega": "rad/s", "rotation_center": "m"},
    ),
    Kind("motion", "response amplitude operators or histories of rigid-body motion"),
    Kind(
        "structure",
        "stiffness, mass, and the operators for load, displacement and stress",
        _MESH | {"mass": "kg", "node_position": "m", "stiffness_value": "SI"},
        _check_mesh,
    ),
    Kind("modes", "natural frequencies and shapes", {"frequency": "Hz"}),
    Kind(
        "response",
        "displacement and stress",
        {"max_displacement": "m", "max_von_mises": "Pa"},
    ),
    Kind("table", "anything else"),
)
