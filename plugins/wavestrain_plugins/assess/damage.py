"""Miner's sum per second, from a stress spectrum's moments or from a history. Stress is in Pa."""

import numpy as np
import rainflow
from scipy.special import gamma, gammaincc

from wavestrain_plugins.assess.curves import Curve


def _weibull(curve: Curve, scale: np.ndarray, shape: float) -> np.ndarray:
    """The mean damage of a cycle whose range has a Weibull distribution."""
    scale, total = np.maximum(scale / 1e6, 1e-30), np.zeros_like(scale)
    for slope, a, low, high in curve.parts:
        order = 1 + slope / shape
        share = gammaincc(order, (low / scale) ** shape) - gammaincc(order, (high / scale) ** shape)
        total += scale**slope * gamma(order) * share / a
    return total


def narrow_band(moments: np.ndarray, curve: Curve) -> np.ndarray:
    """``moments`` (4, ...) are m0, m1, m2 and m4, over frequency in rad/s."""
    m0, _, m2, _ = moments
    return np.sqrt(m2 / np.maximum(m0, 1e-300)) / (2 * np.pi) * _weibull(curve, np.sqrt(8 * m0), 2)


def dirlik(moments: np.ndarray, curve: Curve) -> np.ndarray:
    """Dirlik's (1985) ranges: one exponential and two Rayleigh distributions."""
    m0, m1, m2, m4 = moments
    with np.errstate(all="ignore"):
        regularity, mean = m2 / np.sqrt(m0 * m4), m1 / m0 * np.sqrt(m2 / m4)
        d1 = 2 * (mean - regularity**2) / (1 + regularity**2)
        r = (regularity - mean - d1**2) / (1 - regularity - d1 + d1**2)
        d2 = (1 - regularity - d1 + d1**2) / (1 - r)
        d3, sigma = 1 - d1 - d2, np.sqrt(m0)
        q = 1.25 * (regularity - d3 - d2 * r) / d1
        mixed = d1 * _weibull(curve, 2 * sigma * q, 1) + d2 * _weibull(
            curve, np.sqrt(8) * sigma * np.abs(r), 2
        )
        rate = (
            np.sqrt(m4 / m2) / (2 * np.pi) * (mixed + d3 * _weibull(curve, np.sqrt(8) * sigma, 2))
        )
        # The weights are 0/0 for a single frequency, where the narrow band is exact.
        return np.where(regularity < 0.9999, rate, narrow_band(moments, curve))


def counted(history: np.ndarray, duration: float, curve: Curve) -> float:
    """By rainflow counting, with the residue as half cycles."""
    history = history[np.r_[True, np.diff(np.sign(np.diff(history))) != 0, True]]
    cycles = np.array(
        [(size, count) for size, _, count, *_ in rainflow.extract_cycles(history / 1e6)]
    ).reshape(-1, 2)
    ranges, counts = cycles.T
    return (
        sum(
            float(counts @ (ranges**m / a * ((ranges >= low) & (ranges < high))))
            for m, a, low, high in curve.parts
        )
        / duration
    )
