"""A sea, as seen by something that was solved at a few frequencies and headings."""

import numpy as np
import xarray as xr
from scipy.interpolate import make_interp_spline

from wavestrain import InputError, warn
from wavestrain_plugins.sea.field import WaveField
from wavestrain_plugins.sea.headings import direction_shares, nearest_heading


def spline_weights(solved: np.ndarray, omega: np.ndarray, degree: int) -> np.ndarray:
    """Of the spline through the ``solved`` frequencies: (omega, solved)."""
    if len(solved) == 1:
        return np.ones((len(omega), 1))
    spline = make_interp_spline(solved, np.eye(len(solved)), min(degree, len(solved) - 1))
    return spline(np.clip(omega, solved[0], solved[-1]))


def solved_part(
    omega: np.ndarray, energy: np.ndarray, solved: np.ndarray
) -> tuple[np.ndarray, float]:
    """Which waves lie within the ``solved`` frequencies, and the share of energy that does not."""
    inside = (omega >= solved[0] * (1 - 1e-4)) & (omega <= solved[-1] * (1 + 1e-4))
    words = f"the solved {solved[0]:.4g} to {solved[-1]:.4g} rad/s"
    if not energy[inside].any():
        raise InputError(
            f"its waves, at {omega[energy.argmax()]:.4g} rad/s, lie outside {words}", "sea"
        )
    if (outside := float(energy[~inside].sum() / energy.sum())) > 0.05:
        warn(f"{outside:.0%} of the wave energy lies outside {words}, and has no effect here.")
    return inside, outside


def energy_weights(
    sea: xr.Dataset, solved: np.ndarray, directions: np.ndarray
) -> tuple[np.ndarray, float]:
    """Variance per squared transfer function (solved, direction), and the energy that is lost."""
    if "spectrum" in sea:
        omega = np.union1d(sea["omega"].values, np.linspace(solved[:-1], solved[1:], 11))
        density = np.interp(omega, sea["omega"].values, sea["spectrum"].values, left=0, right=0)
        energy = density * np.convolve(np.diff(omega), [0.5, 0.5])
    else:
        omega, energy = 2 * np.pi / sea["period"].values[None], sea["height"].values[None] ** 2 / 8
    inside, outside = solved_part(omega, energy, solved)
    weights = (energy * inside) @ spline_weights(solved, omega, 1)
    return np.outer(weights, direction_shares(sea, directions)), outside


def in_components(field: WaveField, transfer: np.ndarray, solved: xr.Dataset) -> np.ndarray:
    """The complex amplitudes (component, n) of what has the ``transfer`` (omega, direction, n)."""
    omega, energy = solved["omega"].values, np.abs(field.amplitude) ** 2
    heading = nearest_heading(field.direction, energy, solved["wave_direction"].values)
    amplitudes = field.amplitude * solved_part(field.omega, energy, omega)[0]
    weights = spline_weights(omega, field.omega, 3) * amplitudes[:, None]
    return np.einsum("cw,wcn->cn", weights, transfer[:, heading])
