"""Matching a sea's directions to those that were solved."""

import numpy as np
import xarray as xr

from wavestrain import InputError, warn


def nearest_heading(directions: np.ndarray, energy: np.ndarray, solved: np.ndarray) -> np.ndarray:
    """For each of the waves' ``directions``, the index of the nearest, which must be near."""
    apart = np.abs(np.angle(np.exp(1j * (directions[:, None] - solved)), deg=True))
    off = apart.min(axis=1)
    if energy @ (off > 23) > 0.02 * energy.sum():
        raise InputError(
            f"its waves come from up to {off.max():.0f}° beyond the solved directions; solve "
            "them at most 45° apart across its spread",
            "sea",
        )
    if not np.ptp(directions) and off[0] > 1:
        warn(
            f"The waves' direction of {np.degrees(directions[0]):.4g}° was not solved, and "
            f"{np.degrees(solved[apart[0].argmin()]):.4g}° stands in for it."
        )
    return apart.argmin(axis=1)


def direction_shares(sea: xr.Dataset, directions: np.ndarray) -> np.ndarray:
    """Each part of the sea goes to the nearest solved direction, which must be near."""
    spread = np.linspace(-np.pi / 2, np.pi / 2, 720) if "spreading" in sea else np.zeros(1)
    energy = np.abs(np.cos(spread)) ** float(sea.get("spreading", 0))
    nearest = nearest_heading(float(sea["wave_direction"]) + spread, energy, directions)
    return np.bincount(nearest, energy, len(directions)) / energy.sum()
