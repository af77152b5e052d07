"""Matching a sea's directions to those that were solved."""

import numpy as np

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
