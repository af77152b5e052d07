"""Buoyancy less weight along a hull that is balanced on a wave."""

from dataclasses import replace

import numpy as np
import xarray as xr

from wavestrain import InputError, warn
from wavestrain.kinds import CellMesh, variable
from wavestrain_plugins.motion.surfing.waves import POSITIONS, Floating

_CELLS = 200


def girder_load(
    force: xr.Dataset,
    position: float | None,
    weights: list[tuple[float, float]] | None,
    height: float,
) -> xr.Dataset:
    ship, wave = Floating.from_dataset(force)
    hull, gravity = ship.hull, wave.water.gravity
    if not ship.balanced:
        raise InputError("its hull was held, so its loads do not balance", "force")
    strips = np.allclose(hull.widths, hull.x[1] - hull.x[0])
    beyond = strips * hull.widths[0] / 2
    edges = np.linspace(hull.x[0] - beyond, hull.x[-1] + beyond, _CELLS + 1)
    x, size = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0]

    def matched(shapes: np.ndarray) -> np.ndarray:
        """Scaled and tilted to the ship's own weight and its centre, so that they balance
        exactly."""
        terms = shapes[:, None] * np.array([1 + 0 * x, x])
        wanted = wave.water.density * gravity * ship.volume * np.array([1, ship.centre])
        return (
            np.linalg.solve(terms @ np.array([1 + 0 * x, x]).T * size, wanted)[..., None] * terms
        ).sum(1)

    positions = (
        np.arange(POSITIONS) * wave.length / POSITIONS if position is None else np.array([position])
    )
    levels = np.vstack(
        [
            ship.on(each, at)[2]
            for each, at in ((replace(wave, height=0), np.zeros(1)), (wave, positions))
        ]
    )
    calm, *_ = buoyancy = matched(
        np.array([np.interp(x, hull.x, row) for row in hull.area_under(levels)])
    )
    if weights:
        places, masses = np.transpose(sorted(weights))
        stated = gravity * np.interp(x, places, masses, left=0, right=0)
        if not stated.any():
            raise InputError("none lies on the hull", "weights")
        weight = matched(stated[None])[0]
        if np.abs(weight - stated).sum() > 0.02 * weight.sum():
            warn(
                "The weights do not add up to the mass at its lcg, and were scaled and tilted to "
                "it."
            )
    else:
        weight = matched((2 * calm + calm.mean())[None])[0]
    shear = np.pad(np.cumsum(buoyancy - weight, axis=1) * size, ((0, 0), (1, 0)))
    moment = np.pad(np.cumsum(shear[:, 1:] + shear[:, :-1], axis=1) * size / 2, ((0, 0), (1, 0)))
    worst = 1 + np.abs(moment[1:]).max(axis=1).argmax()
    nodes = np.arange(_CELLS + 1)
    points = np.column_stack([edges, 0 * edges, 0 * edges + height])
    return (
        CellMesh(points, np.column_stack([nodes[:-1], nodes[1:]]))
        .to_dataset()
        .assign(
            line_load=variable("cell xyz", np.outer(buoyancy[worst] - weight, [0, 0, 1]), "N/m"),
            buoyancy=variable("cell", buoyancy[worst], "N/m"),
            weight=variable("cell", weight, "N/m"),
            shear=variable("point", shear[worst], "N"),
            moment=variable("point", moment[worst], "N m"),
            still_water_moment=variable("point", moment[0], "N m"),
            sagging_moment=variable((), moment[1:].max(), "N m"),
            hogging_moment=variable((), abs(moment[1:].min()), "N m"),
            position=variable((), positions[worst - 1], "m"),
        )
    )
