"""The points about which bodies turn."""

import numpy as np

from wavestrain import InputError, units

Centres = units.Point | list[units.Point]


def rotation_centres(given: object, bodies: int) -> np.ndarray:
    if len(centres := np.reshape(np.array(given, dtype=float), (-1, 3))) not in (1, bodies):
        raise InputError(
            f"there are {bodies} bodies; give one point, or one for each", "rotation_center"
        )
    return np.broadcast_to(centres, (bodies, 3))
