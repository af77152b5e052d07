"""The part of a section that Wagner-type models can wet, and how deep it is when they do."""

import numpy as np

from wavestrain import InputError, warn
from wavestrain_plugins.geometry.outline import Outline

AIR_CUSHION, STEEP = np.radians(3), np.radians(30)


class Bottom:
    """The height f(y) above the keel, piecewise linear, from the keel to the widest point."""

    def __init__(self, outline: Outline) -> None:
        y, z = outline.points.T
        widening = np.diff(y) > 1e-9 * y.max()
        count = len(y) if widening.all() else int(widening.argmin()) + 1
        if y[count:].max(initial=0) > y[count - 1] * (1 + 1e-6):
            raise InputError(
                f"the outline stops widening at y = {y[count - 1]:.4g} m, z = {z[count - 1]:.4g} m "
                "and widens again above. These models need one height for each half breadth; "
                "leave out the bulb or the step, or use slam.bem",
                "section",
            )
        self.y, self.height = y[:count], z[:count] - z[0]
        self.girth, self.corner = outline.girth[:count], outline.corner[:count]
        self.slope = np.diff(self.height) / np.diff(self.y)
        if self.height[1:].min() <= 0:
            raise InputError(
                f"the bottom at y = {self.y[1:][self.height[1:] <= 0][0]:.4g} m is no higher than "
                "the keel. It would be wetted all at once, at infinite pressure; give it some "
                "rise of floor",
                "section",
            )

    @property
    def rounded(self) -> bool:
        """Whether the keel is a smooth curve, which touches the water with no deadrise."""
        return not self.corner[0]

    def at(self, y: np.ndarray) -> np.ndarray:
        return np.interp(y, self.y, self.height)

    def slope_at(self, y: np.ndarray) -> np.ndarray:
        """df/dy; at a corner, that of the face before it."""
        face = np.clip(np.searchsorted(self.y, y) - 1, 0, len(self.slope) - 1)
        middles = (self.y[1:] + self.y[:-1]) / 2
        curved = ~(self.corner[:-1] | self.corner[1:])
        return np.where(curved[face], np.interp(y, middles, self.slope), self.slope[face])

    def area_below(self, y: np.ndarray) -> np.ndarray:
        """The integral of f from the keel to ``y``."""
        face = np.clip(np.searchsorted(self.y, y) - 1, 0, len(self.slope) - 1)
        whole = np.r_[0, np.cumsum(np.diff(self.y) * (self.height[1:] + self.height[:-1]) / 2)]
        return whole[face] + (y - self.y[face]) * (self.height[face] + self.at(y)) / 2

    def depth(self, width: np.ndarray, pile_up: bool) -> tuple[np.ndarray, np.ndarray]:
        """Keel depth h and dh/dc at the wetted half-widths c > 0.

        With ``pile_up``, by Wagner's condition, which is a sum over the kinks of a polygon.
        """
        if pile_up:
            kinks = np.diff(self.slope, prepend=0)
            depth, rate = np.empty_like(width), np.empty_like(width)
            for rows in np.array_split(np.arange(len(width)), 1 + len(width) * len(kinks) // 10**6):
                ratio = np.minimum(self.y[:-1] / width[rows, None], 1)
                root = np.sqrt(1 - ratio**2)
                depth[rows] = 2 / np.pi * width[rows] * ((root - ratio * np.arccos(ratio)) @ kinks)
                rate[rows] = 2 / np.pi * (root @ kinks)
        else:
            depth, rate = self.at(width), self.slope_at(width)
        if rate.min() <= 0:
            raise InputError(
                f"near y = {width[rate <= 0][0]:.4g} m the bottom is level or slopes down, so the "
                "water would reach it all at once; give that face some deadrise",
                "section",
            )
        return depth, rate

    def _wetted(self, width: float, outside: np.ndarray) -> np.ndarray:
        """Those of the faces that are ``outside`` a range and wetted up to ``width``."""
        return np.flatnonzero(outside & (self.y[:-1] < width * (1 - 1e-9)))

    def check_air_cushion(self, width: float) -> None:
        if len(flat := self._wetted(width, self.slope < np.tan(AIR_CUSHION * (1 - 1e-3)))):
            warn(
                f"The deadrise is below 3° between y = {self.y[flat[0]]:.3g} and "
                f"{self.y[flat[-1] + 1]:.3g} m. Trapped air cushions such an impact, so the "
                f"pressure "
                "there is too high."
                + self.rounded
                * " It is unbounded at first contact: peak_pressure counts from 3°."
            )

    def check_steepness(self, width: float) -> None:
        if len(steep := self._wetted(width, self.slope > np.tan(STEEP * (1 + 1e-3)))):
            warn(
                f"The deadrise is above 30° from y = {self.y[steep[0]]:.3g} m, and reaches "
                f"{np.degrees(np.arctan(self.slope[steep].max())):.0f}°. Wagner-type models lose "
                "accuracy there: on a 45° wedge the force is 22 % high by mlm and 125 % high by "
                "wagner. slam.bem fits such a section."
            )
