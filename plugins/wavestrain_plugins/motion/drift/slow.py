"""The slow drift of a moored body in an irregular sea, in Newman's approximation."""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy.interpolate import make_interp_spline
from scipy.signal import cont2discrete, lfilter

from wavestrain import InputError, warn
from wavestrain.kinds import variable
from wavestrain_plugins.sea.headings import direction_shares

MAX_SAMPLES = 2_000_000
_POINTS = 2000


@dataclass(frozen=True)
class Mooring:
    """One motion: its ``mass`` includes the added mass."""

    mass: float
    stiffness: float
    damping: float


def slow_drift(
    drift: xr.Dataset, sea: xr.Dataset, axis: str, moored: Mooring, duration: float, seed: int
) -> xr.Dataset:
    if "drift_force" not in drift or drift.sizes["omega"] < 3:
        raise InputError(
            "give a result of drift.mean or drift.damping at three or more frequencies", "drift"
        )
    if "spectrum" not in sea:
        raise InputError("give a result of sea.spectrum", "sea")
    solved, shares = drift["omega"].values, direction_shares(sea, drift["wave_direction"].values)
    omega, step = np.linspace(solved[0], solved[-1], _POINTS, retstep=True)

    def curve(values: xr.DataArray) -> np.ndarray:
        return make_interp_spline(solved, values.values @ shares, min(3, len(solved) - 1))(omega)

    waves, push = (
        np.interp(omega, sea["omega"], sea["spectrum"], left=0, right=0),
        curve(drift["drift_force"].sel(component=axis)),
    )
    outside = max(0.0, 1 - np.trapezoid(waves, omega) / sea["spectrum"].integrate("omega").item())
    if outside > 0.05:
        warn(
            f"{outside:.0%} of the wave energy lies outside the solved {solved[0]:.3g} to "
            f"{solved[-1]:.3g} rad/s, and causes no drift here."
        )
    mean, from_waves = 2 * np.trapezoid(waves * push, omega), 0.0
    if "drift_damping" in drift:
        from_waves = 2 * np.trapezoid(
            waves * curve(drift["drift_damping"].sel(component=axis, velocity=axis)), omega
        )
    if (damping := moored.damping + from_waves) <= 0:
        raise InputError(
            f"with {from_waves:.4g} N s/m from the waves, the total is not positive, and the "
            f"resonance has no bound. "
            "Add the viscous part, or take the drift from drift.damping",
            "damping",
        )
    natural, ratio = (
        np.sqrt(moored.stiffness / moored.mass),
        damping / (2 * np.sqrt(moored.stiffness * moored.mass)),
    )
    if natural > 0.25 * 2 * np.pi / sea["tp"].item():
        warn(
            f"The natural period of {2 * np.pi / natural:.3g} s is under four peak periods, "
            f"where Newman's approximation is poor."
        )
    lags = np.arange(0, _POINTS - 1, 2)
    forcing = [
        8 * step * (waves[: _POINTS - n] * waves[n:]) @ push[n // 2 : _POINTS - n // 2] ** 2
        for n in lags
    ]
    slow = np.union1d(lags * step, natural * (1 + ratio * np.sinh(np.linspace(-8, 8, 801))))
    slow = slow[(slow >= 0) & (slow <= lags[-1] * step)]
    forcing_spectrum = np.interp(slow, lags * step, forcing)
    spectrum = (
        forcing_spectrum
        / np.abs(moored.stiffness - moored.mass * slow**2 + 1j * damping * slow) ** 2
    )
    deviation = np.sqrt(np.trapezoid(spectrum, slow))
    time, force = _force_record(omega, waves, push, duration, natural, seed)
    # Exact for a force that is linear between its samples.
    ahead, behind, _ = cont2discrete(([1], [1, 2 * ratio, 1]), natural * time[1], "foh")
    offset = (mean + lfilter(ahead[0], behind, force - mean)) / moored.stiffness
    scalars = {
        "mean_force": (mean, "N"),
        "mean_damping": (from_waves, "N s/m"),
        "mean_offset": (mean / moored.stiffness, "m"),
        "standard_deviation": (deviation, "m"),
        "record_deviation": (offset.std(), "m"),
        "max_offset": (np.abs(offset).max(), "m"),
        "natural_period": (2 * np.pi / natural, "s"),
        "damping_ratio": (ratio, "1"),
        "energy_outside": (outside, "1"),
    }
    return xr.Dataset(
        {
            "force_spectrum": variable("omega", forcing_spectrum, "N^2 s/rad"),
            "motion_spectrum": variable("omega", spectrum, "m^2 s/rad"),
            "force": variable("time", force, "N"),
            "offset": variable("time", offset, "m"),
        }
        | {name: variable((), *each) for name, each in scalars.items()},
        coords={"omega": variable("omega", slow, "rad/s"), "time": variable("time", time, "s")},
    )


def _force_record(
    omega: np.ndarray,
    waves: np.ndarray,
    push: np.ndarray,
    duration: float,
    natural: float,
    seed: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The squared envelopes of the pushing and the pulling waves, which hold no sum frequencies."""
    spacing = 2 * np.pi / duration
    if (count := int(max(2 * np.ptp(omega), 40 * natural) / spacing) + 2) > MAX_SAMPLES:
        raise InputError(f"that is {count:,} samples, and the limit is {MAX_SAMPLES:,}", "duration")
    each = np.arange(omega[0], omega[-1], spacing)
    amplitude = np.sqrt(2 * spacing * np.interp(each, omega, waves)) * np.exp(
        2j * np.pi * np.random.default_rng(seed).random(len(each))
    )
    pushing, pulling = (
        np.abs(
            np.fft.fft(
                amplitude * np.sqrt(np.maximum(sign * np.interp(each, omega, push), 0)), count
            )
        )
        ** 2
        for sign in (1, -1)
    )
    return np.arange(count) * duration / count, pushing - pulling
