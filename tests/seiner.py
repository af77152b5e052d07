"""The purse seiner of Remigiakis (2010), and his fits of its surge force against wave height."""

import numpy as np

SHIP = {
    "length": 34.5,
    "mass": 557_898.4,
    "resistance": [5950.96, -2334.25, 609.78],
    "thrust": [12885.58, -2751.7, -533.343],
    "rate": [0.417978, 4.30072, 16.064574],
}
# By depth: Airy's f and c; Stokes's f1, c1, f2 and c2. The highest power comes first.
_FITS = {
    100: (
        [147000, -3965],
        [-4.813e-5, 6.199e-4, -2.968e-3, 5.442e-3, -0.05581],
        [141300, 6321],
        [-2.46e-6, 1.264e-5, -1.12464e-5, -0.05152],
        [1548, 1116, -1011],
        [-0.19773],
    ),
    20: (
        [148500, -3554],
        [3.342e-6, -2.26e-5, -1.12e-5, -4.951e-4, -0.05166],
        [143700, 5661],
        [3.075e-6, -5.356e-5, 2.022e-5, -0.05188],
        [2011, 1187, -1094],
        [-0.17777],
    ),
    14: (
        [151500, -3673],
        [8.021e-6, -7.933e-5, 2.428e-4, -9.786e-4, -0.05175],
        [149300, 435.7],
        [-1.107e-5, 3.037e-5, -3.607e-5, -0.05196],
        [3126, 1565, -1517],
        [-0.15246],
    ),
}


def fitted(depth, height, second=0):
    """Airy waves; or Stokes's, with the second harmonic's right sign (1) or with his (-1)."""
    f, c, f1, c1, f2, c2 = (np.polyval(fit, height) for fit in _FITS[depth])
    parts = (f1, c1, second * f2, c2) if second else (f, c, 0, 0)
    names = ("amplitude", "phase", "second_amplitude", "second_phase")
    harmonics = dict(zip(names, np.multiply(parts, [1, 180 / np.pi] * 2), strict=True))
    return {"harmonics": harmonics | {"wavelength": 69}, "water": {"depth": depth}}
