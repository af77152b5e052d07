"""Extremes and fatigue at every stress point, and the worst places."""

import numpy as np
import xarray as xr

from wavestrain import InputError, progress, warn
from wavestrain.kinds import CellMesh, variable
from wavestrain_plugins.assess import damage
from wavestrain_plugins.assess.curves import Curve
from wavestrain_plugins.assess.seaways import Seaways, squared_amplitudes, stress_moments
from wavestrain_plugins.geometry.proximity import largest_at_points

_PLACES = 10
_SAMPLES = 2**18
_LONGEST_LIFE = 1e20


def _worst_places(response: xr.Dataset, values: np.ndarray) -> np.ndarray:
    """The highest stress points that lie a twentieth of the structure apart."""
    positions, left, worst = response["stress_position"].values, values.copy(), list[np.intp]()
    apart = 0.05 * np.linalg.norm(np.ptp(positions, axis=0))
    while len(worst) < _PLACES and left.max() >= 0:
        worst.append(left.argmax())
        left[np.linalg.norm(positions - positions[worst[-1]], axis=1) <= apart] = -1
    return np.array(worst)


def _mapped(
    response: xr.Dataset,
    name: str,
    values: np.ndarray,
    units: str,
    worst: np.ndarray,
    outside: float,
) -> xr.Dataset:
    mesh, positions = CellMesh.from_dataset(response), response["stress_position"].values
    at_points = largest_at_points(mesh.points, positions, values)
    return mesh.to_dataset().assign(
        {
            f"{name}_map": variable("point", at_points, units),
            f"point_{name}": variable("stress_point", values, units),
            "stress_position": response["stress_position"].variable,
            "worst_position": variable("place xyz", positions[worst], "m"),
            f"worst_{name}": variable("place", values[worst], units),
            "energy_outside": variable((), outside, "1"),
        }
    )


def extremes(response: xr.Dataset, seas: Seaways, duration: float) -> xr.Dataset:
    deviation, largest = [], []
    for m0, _, m2, _ in stress_moments(response, seas):
        cycles = duration * np.sqrt(m2 / np.maximum(m0, 1e-300)) / (2 * np.pi)
        deviation.append(np.sqrt(m0.max(axis=(1, 2, 3))))
        largest.append(
            np.sqrt((2 * m0 * np.log(np.maximum(cycles, np.exp(1)))).max(axis=(1, 2, 3)))
        )
    sigma, extreme = np.concatenate(deviation), np.concatenate(largest)
    return _mapped(
        response, "extreme", extreme, "Pa", _worst_places(response, extreme), seas.energy_outside()
    ).assign(
        point_standard_deviation=variable("stress_point", sigma, "Pa"),
        standard_deviation=variable((), sigma.max(), "Pa"),
        most_probable_maximum=variable((), extreme.max(), "Pa"),
    )


def fatigue_damage(
    response: xr.Dataset,
    seas: Seaways,
    curve: Curve,
    method: str,
    concentration: float,
    duration: float,
    seed: int,
) -> xr.Dataset:
    formula, rates, planes = (
        damage.narrow_band if method == "narrow_band" else damage.dirlik,
        [],
        [],
    )
    for moments in stress_moments(response, seas):
        # Damage rises with variance, so a point's worst plane is among its most varying three.
        likely = np.argsort((moments[0] ** 2).mean(axis=2) @ seas.probability, axis=1)[:, -3:]
        chosen = np.take_along_axis(moments, likely[None, :, :, None, None], axis=2)
        by_plane = formula(chosen * concentration**2, curve).mean(axis=2) @ seas.probability
        rates.append(by_plane.max(axis=1))
        planes.append(likely[np.arange(len(likely)), by_plane.argmax(axis=1)])
    rate, plane = np.concatenate(rates), np.concatenate(planes)
    if not rate.any():
        raise InputError("it has no stress in these seas, and so no finite life", "response")
    worst = _worst_places(response, rate)
    if method == "rainflow":
        if len(seas.spectra) * len(seas.headings) > 100:
            warn(
                "Rainflow counting of so many conditions is slow; dirlik is usually within 10 "
                "% of it."
            )
        squares = squared_amplitudes(response, worst, seas.headings)[
            np.arange(len(worst)), plane[worst]
        ]
        rate[worst] = [_simulated(each * concentration**2, seas, curve, seed) for each in squares]
    return _damage_map(response, rate, worst, duration, seas.energy_outside())


def counted_damage(
    riser: xr.Dataset, curve: Curve, concentration: float, duration: float
) -> xr.Dataset:
    """By rainflow counting of the stress around a riser, once its motion has started."""
    riser = riser.sel(time=slice(float(riser["steady_from"]), None))
    fibres, span = riser["fibre_stress"].values, float(np.ptp(riser["time"].values))
    parts = [riser["effective_tension"].values[..., None], riser["bending_moment"].values]
    rates = []
    for i, resultants in enumerate(np.concatenate(parts, axis=2).swapaxes(0, 1)):
        progress(i / riser.sizes["s"], "counting")
        for history in concentration * fibres @ resultants.T:
            # It repeats, so from its highest peak round to that again every cycle is whole.
            loop = np.roll(history[:-1], -history[:-1].argmax())
            rates.append(damage.counted(np.r_[loop, loop[0]], span, curve))
    places = variable("stress_point xyz", np.repeat(riser["points"].values, len(fibres), 0), "m")
    riser, rate = riser.assign(stress_position=places), np.array(rates)
    return _damage_map(riser, rate, _worst_places(riser, rate), duration, 0.0)


def _damage_map(
    response: xr.Dataset, rate: np.ndarray, worst: np.ndarray, duration: float, outside: float
) -> xr.Dataset:
    top = max(rate[worst].max(), 1e-300)
    return _mapped(response, "damage", rate * duration, "1", worst, outside).assign(
        damage=variable((), top * duration, "1"),
        life=variable((), min(1 / top, _LONGEST_LIFE), "s"),
    )


def _simulated(squares: np.ndarray, seas: Seaways, curve: Curve, seed: int) -> float:
    """The damage rate of seeded Gaussian records, for ``squares`` (heading, omega)."""
    step, random, total = 2 * np.pi / (16 * seas.omega[-1]), np.random.default_rng(seed), 0.0
    omega = 2 * np.pi * np.fft.rfftfreq(_SAMPLES, step)
    for probability, spectrum in zip(seas.probability, seas.spectra, strict=True):
        for square in squares:
            density = np.interp(omega, *spectrum, left=0, right=0) * np.interp(
                omega, seas.omega, square, left=0, right=0
            )
            amplitudes = np.sqrt(2 * density * omega[1]) * np.exp(
                2j * np.pi * random.random(len(omega))
            )
            history = np.fft.irfft(amplitudes) * _SAMPLES / 2
            total += probability / len(squares) * damage.counted(history, step * _SAMPLES, curve)
    return total
