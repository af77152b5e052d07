"""Stress spectra: a harmonic response in the sea states that it meets."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from wavestrain import InputError, progress, warn
from wavestrain_plugins.sea.headings import direction_shares
from wavestrain_plugins.sea.spectra import jonswap
from wavestrain_plugins.sea.transfer import spline_weights

_ORDERS = np.array([0, 1, 2, 4])
_CHUNK = 4_000_000
# The normal stress on planes 15° apart, from (xx, yy, xy).
_ANGLES = np.radians(np.arange(0, 180, 15))
PLANES = np.column_stack([np.cos(_ANGLES) ** 2, np.sin(_ANGLES) ** 2, np.sin(2 * _ANGLES)])


@dataclass(frozen=True)
class Seaways:
    """Conditions, each a sea state from one mean heading, for a response solved at ``omega``.

    Attributes
    ----------
    spectra : each state's frequencies and densities
    probability : (state,)
    headings : (heading, direction)
        Each mean heading's shares of energy among the solved directions. All are equally likely.
    """

    omega: np.ndarray
    spectra: list[tuple[np.ndarray, np.ndarray]]
    probability: np.ndarray
    headings: np.ndarray

    def weights(self) -> np.ndarray:
        """(order, state, omega): moments per squared amplitude, taken as linear in omega."""
        fine = np.unique(np.linspace(self.omega[:-1], self.omega[1:], 41))
        hats = spline_weights(self.omega, fine, 1)
        densities = np.array(
            [np.interp(fine, *spectrum, left=0, right=0) for spectrum in self.spectra]
        )
        widths = np.convolve(np.diff(fine), [0.5, 0.5])
        return (fine ** _ORDERS[:, None, None] * densities * widths) @ hats

    def energy_outside(self) -> float:
        energy = np.array([np.trapezoid(density, omega) for omega, density in self.spectra])
        return max(
            0.0,
            float(
                1 - self.probability @ self.weights()[0].sum(axis=1) / (self.probability @ energy)
            ),
        )


def seaways(response: xr.Dataset, sea: xr.Dataset) -> Seaways:
    if "stress_basis" not in response or response.sizes["omega"] < 3:
        raise InputError(
            "give a result of response.harmonic at three or more frequencies", "response"
        )
    omega, directions = response["omega"].values, response["wave_direction"].values
    if (np.diff(omega) <= 0).any():
        raise InputError("its frequencies must increase", "response")
    if "spectrum" in sea:
        found = Seaways(
            omega,
            [(sea["omega"].values, sea["spectrum"].values)],
            np.ones(1),
            direction_shares(sea, directions)[None],
        )
    elif {"probability", "hs", "tp"} <= set(sea.variables):
        spectra = [
            jonswap(hs, tp, float(sea["gamma"]))
            for hs, tp in zip(sea["hs"].values, sea["tp"].values, strict=True)
        ]
        found = Seaways(omega, spectra, sea["probability"].values, np.eye(len(directions)))
    else:
        raise InputError("give a result of sea.spectrum or sea.scatter", "sea")
    if (outside := found.energy_outside()) > 0.05:
        warn(
            f"{outside:.0%} of the wave energy lies outside the solved {omega[0]:.3g} to "
            f"{omega[-1]:.3g} rad/s, and causes no stress here."
        )
    return found


def squared_amplitudes(
    response: xr.Dataset, points: slice | np.ndarray, headings: np.ndarray
) -> np.ndarray:
    """Of the normal stress: (point, plane, heading, omega)."""
    coordinates = response["coordinate"].values.transpose(1, 0, 2)
    stress = (
        response["stress_basis"].values[points] @ coordinates.reshape(-1, coordinates.shape[2]).T
    )
    squares = (PLANES @ stress.real) ** 2 + (PLANES @ stress.imag) ** 2
    return headings @ squares.reshape(*squares.shape[:2], *coordinates.shape[:2])


def stress_moments(response: xr.Dataset, seas: Seaways) -> Iterator[np.ndarray]:
    """(order, point, plane, heading, state), for a few stress points at a time."""
    weights, count = seas.weights(), response.sizes["stress_point"]
    rows = max(
        1,
        _CHUNK
        // (len(PLANES) * seas.headings.shape[1] * max(len(seas.omega), 4 * len(seas.spectra))),
    )
    for start in range(0, count, rows):
        progress(start / count, "stress spectra")
        squares = squared_amplitudes(response, slice(start, start + rows), seas.headings)
        yield (squares.reshape(-1, len(seas.omega)) @ weights.mT).reshape(
            len(weights), *squares.shape[:3], -1
        )
