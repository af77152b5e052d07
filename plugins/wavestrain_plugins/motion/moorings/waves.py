"""Moorings in waves: their stiffness on floating bodies, and their tensions."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import xarray as xr

from wavestrain import InputError, warn
from wavestrain.kinds import variable
from wavestrain_plugins.motion.moorings.equilibrium import at_points, line_matrix
from wavestrain_plugins.sea.transfer import energy_weights


@dataclass(frozen=True)
class Moorings:
    """The ``stiffness`` (dof, dof) about the centres of rotation, and each line's ``gradient`` of
    tension (line, dof). ``tensions`` (2, line) are the means at the fairlead and at the anchor."""

    stiffness: np.ndarray
    gradient: np.ndarray
    tensions: np.ndarray
    pull: np.ndarray

    @classmethod
    def of(cls, moorings: list[xr.Dataset], centres: np.ndarray, size: int) -> Self:
        """One for each body; or any number, on one body."""
        if len(centres) not in (1, len(moorings)) or any("line_force" not in m for m in moorings):
            raise InputError(
                f"give a result of a mooring step for each of the {len(centres)} bodies", "mooring"
            )
        stiffness, gradients, pull = np.zeros((size, size)), [], np.zeros(len(centres))
        for i, mooring in enumerate(moorings):
            body = i % len(centres)
            arms, own = mooring["fairlead"].values - centres[body], slice(6 * body, 6 * body + 6)
            forces, each = mooring["line_force"].values, mooring["line_stiffness"].values
            stiffness[own, own] += line_matrix(arms, forces, each)
            along = -forces / np.maximum(mooring["tension"].values, 1e-300)[:, None]
            gradients.append(np.zeros((len(arms), size)))
            gradients[-1][:, own] = (along[:, None] @ each @ at_points(arms))[:, 0]
            pull[body] += mooring["vertical_force"].item()
        means = [[m["tension"].values, m["anchor_tension"].values] for m in moorings]
        return cls(stiffness, np.vstack(gradients), np.hstack(means), pull)

    def added_to(self, motion: xr.Dataset) -> xr.Dataset:
        tension = motion["rao"].values @ self.gradient.T
        used = np.abs(tension) / np.maximum(self.tensions[0], 1e-300)
        if used.max() > 1:
            at, _, line = np.unravel_index(used.argmax(), used.shape)
            warn(
                f"Line {line + 1} goes slack in waves of {1 / used.max():.2g} m amplitude at "
                f"{motion['omega'].values[at]:.3g} rad/s, where the linear model fails. "
                "mooring.tensions tells whether it does in a given sea."
            )
        return motion.assign(
            tension_rao=variable("omega wave_direction line", tension, "N/m"),
            mean_tension=variable("line", self.tensions[0], "N"),
            mean_anchor_tension=variable("line", self.tensions[1], "N"),
            max_tension_rao=variable((), np.abs(tension).max(), "N/m"),
        ).assign_coords(line=np.arange(1, tension.shape[2] + 1))


def tensions_in(motion: xr.Dataset, sea: xr.Dataset, duration: float) -> xr.Dataset:
    if "tension_rao" not in motion:
        raise InputError("it has no tensions; give motion.rao a mooring step as mooring", "motion")
    omega, squares = motion["omega"].values, np.abs(motion["tension_rao"].values) ** 2
    weights, outside = energy_weights(sea, omega, motion["wave_direction"].values)
    m0, m2 = (np.einsum("wd,w,wdl->l", weights, omega**order, squares) for order in (0, 2))
    cycles = duration * np.sqrt(m2 / np.maximum(m0, 1e-300)) / (2 * np.pi)
    swing = np.sqrt(2 * m0 * (np.log(np.maximum(cycles, 3)) if "spectrum" in sea else 1))
    mean = motion["mean_tension"].values
    lowest = np.minimum(mean, motion["mean_anchor_tension"].values) - swing
    if lowest.min() <= 0:
        warn(
            f"Line {lowest.argmin() + 1} goes slack in this sea, and will snap taut again. The "
            "linear tensions do not hold; raise the pretension."
        )
    return xr.Dataset(
        {
            "tension_deviation": variable("line", np.sqrt(m0), "N"),
            "highest_tension": variable("line", mean + swing, "N"),
            "lowest_tension": variable("line", lowest, "N"),
            "max_tension": variable((), (mean + swing).max(), "N"),
            "min_tension": variable((), lowest.min(), "N"),
            "energy_outside": variable((), outside, "1"),
        },
        coords={"line": motion["line"].variable},
    )
