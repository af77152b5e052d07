"""How often, and how hard, a keel re-enters the waves: Ochi's statistics."""

import numpy as np
import xarray as xr
from scipy.interpolate import make_interp_spline

from wavestrain import InputError, warn
from wavestrain.kinds import variable
from wavestrain_plugins.sea.dispersion import wavenumber
from wavestrain_plugins.sea.headings import direction_shares


def relative_motion(
    motion: xr.Dataset, point: np.ndarray, body: int, omega: np.ndarray
) -> np.ndarray:
    """The ``point``'s rise over the undisturbed wave's: (omega, direction).

    Below the solved frequencies the body follows the waves, and above them it lies still.
    """
    solved, directions = motion["omega"].values, motion["wave_direction"].values
    x, y, _ = point - motion["rotation_center"].values[body]
    rise = motion["rao"].values[..., 6 * body + 2 : 6 * body + 5] @ [1, y, -x]
    k = wavenumber(omega, float(motion["water_depth"]), float(motion["g"]))
    wave = np.exp(1j * np.outer(k, point[:2] @ [np.cos(directions), np.sin(directions)]))
    between = make_interp_spline(solved, rise, min(3, len(solved) - 1))(
        np.clip(omega, solved[0], solved[-1])
    )
    return (between * (omega <= solved[-1])[:, None] - wave) * (omega >= solved[0])[:, None]


def slamming_statistics(
    motion: xr.Dataset,
    sea: xr.Dataset,
    point: np.ndarray,
    body: int,
    threshold: float,
    duration: float,
    risk: float,
) -> xr.Dataset:
    if "rao" not in motion or motion.sizes["omega"] < 3:
        raise InputError("give a result of motion.rao at three or more frequencies", "motion")
    if "spectrum" not in sea:
        raise InputError("give a result of sea.spectrum", "sea")
    if body >= motion.sizes["body"]:
        raise InputError(f"the motion has {motion.sizes['body']} bodies", "body")
    omega, density, solved = sea["omega"].values, sea["spectrum"].values, motion["omega"].values
    fine = np.union1d(omega[omega > 0], np.linspace(solved[0], solved[-1], 20 * len(solved)))
    shares = direction_shares(sea, motion["wave_direction"].values)
    waves = np.interp(fine, omega, density, left=0, right=0)
    spectrum = waves * (np.abs(relative_motion(motion, point, body, fine)) ** 2 @ shares)
    m0, m2 = (max(np.trapezoid(spectrum * fine**n, fine), 1e-300) for n in (0, 2))
    outside = np.trapezoid(waves * ((fine < solved[0]) | (fine > solved[-1])), fine) / np.trapezoid(
        waves, fine
    )
    if outside > 0.05:
        warn(
            f"{outside:.0%} of the wave energy lies outside the solved {solved[0]:.3g} to "
            f"{solved[-1]:.3g} rad/s. The body is taken to follow longer waves, and to lie "
            f"still in shorter."
        )
    # A Gaussian motion and its velocity are independent, so the two conditions multiply.
    cycles, emerging = duration * np.sqrt(m2 / m0) / (2 * np.pi), -(point[2] ** 2) / (2 * m0)
    probability = np.exp(emerging - threshold**2 / (2 * m2))

    def exceeded(times: float) -> float:
        return float(np.sqrt(2 * m2 * max(np.log(cycles / times) + emerging, 0)))

    if not (design := exceeded(-np.log1p(-risk))):
        warn(
            f"The chance that this point leaves the water at all is below {risk:g}, so it has "
            f"no design speed."
        )
    return xr.Dataset(
        {
            "probability": variable((), probability, "1"),
            "slam_count": variable((), cycles * probability, "1"),
            "design_speed": variable((), design, "m/s"),
            "most_probable_speed": variable((), exceeded(1), "m/s"),
            "motion_deviation": variable((), np.sqrt(m0), "m"),
            "speed_deviation": variable((), np.sqrt(m2), "m/s"),
            "energy_outside": variable((), outside, "1"),
            "relative_spectrum": variable("omega", spectrum, "m^2 s/rad"),
            "wave_spectrum": variable("omega", waves, "m^2 s/rad"),
        },
        coords={"omega": variable("omega", fine, "rad/s")},
    )
