"""Direct time integration, by the rule of average acceleration."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import linalg

from wavestrain import StepError, progress
from wavestrain_plugins.response.factorisation import Solver, factorise
from wavestrain_plugins.response.loading import Shapes
from wavestrain_plugins.response.reduction import Damping
from wavestrain_plugins.response.stretching import Stretching
from wavestrain_plugins.response.system import Modes, System

_BLOCK = 50


def march(
    system: System,
    shapes: Shapes,
    means: np.ndarray,
    step: float,
    damping: Damping,
    modes: Modes,
    stretching: Stretching | None,
) -> Iterator[np.ndarray]:
    """Displacements (free, instants) in blocks, from rest at time 0.

    The load in step n has the mean factors ``means[n]``, so every step gets its exact impulse.
    A damping ratio is exact in ``modes``, and rises with frequency above them.
    """
    beta = damping.stiffness + 2 * damping.ratio / modes.omega[-1]
    on_mass, on_stiffness = 4 / step**2 + 2 * damping.mass / step, 1 + 2 * beta / step
    matrix = on_stiffness * system.stiffness + on_mass * system.mass_matrix

    def solver(matrix: Any) -> Solver:
        solve = factorise(matrix)
        if system.fluid is not None:
            solve = _with_low_rank(solve, system.fluid.T, on_mass * system.model.fluid_mass)
        if damping.ratio:
            extra = 2 * damping.ratio * modes.omega * (1 - modes.omega / modes.omega[-1])
            solve = _with_low_rank(solve, system.mass(modes.shapes), np.diag(2 / step * extra))
        return solve

    iteration = stretching and _Iteration(stretching, lambda more: solver(matrix + more))
    solve = iteration.solve if iteration else solver(matrix)
    moved, speed, change = np.zeros((3, len(system.free)))
    block = [moved]
    for n, mean in enumerate(means, 1):
        force = system.balanced(shapes.combined(mean))
        right = 2 * (force - system.stiffness @ moved) + 4 / step * system.mass(speed)
        change = iteration.change(right, moved, change) if iteration else solve(right)
        moved, speed = moved + change, 2 * change / step - speed
        block.append(moved)
        if len(block) == _BLOCK or n == len(means):
            progress(n / len(means), "time steps")
            yield np.column_stack(block)
            block = []


class _Iteration:
    """Steps with stretching. The tangent is factorised again only when it has grown stale."""

    def __init__(self, stretching: Stretching, solver: Callable[[Any], Solver]) -> None:
        self._stretching, self._solver = stretching, solver
        self._refresh(np.zeros(len(stretching.system.free)))

    def _refresh(self, moved: np.ndarray) -> None:
        self._tangent = self._stretching.tangent(moved)
        self.solve = self._solver(self._tangent)

    def change(self, right: np.ndarray, moved: np.ndarray, change: np.ndarray) -> np.ndarray:
        last, mass = np.inf, self._stretching.system.mass_matrix
        for count in range(60):
            more = 2 * self._stretching.force(moved, moved + change) - self._tangent @ change
            change, before = self.solve(right - more), change
            error, size = (each @ (mass @ each) for each in (change - before, change))
            if count and error <= 1e-10 * size + 1e-16 * (moved @ (mass @ moved)):
                return change
            if count > 1 and (error > 0.1 * last or count % 8 == 0):
                change = change if error < last else before
                self._refresh(moved + change / 2)
                error = np.inf
            last = error
        raise StepError("a step of large deflection did not converge; give a shorter time_step")


def _with_low_rank(solve: Solver, vectors: np.ndarray, core: np.ndarray) -> Solver:
    """A solver for the matrix plus ``vectors @ core @ vectors.T``, by Woodbury's identity."""
    units = np.array_split(np.eye(len(core)), 1 + len(core) // 100, axis=1)
    felt = np.hstack([vectors.T @ solve(vectors @ some) for some in units])
    correction = linalg.solve(np.eye(len(core)) + core @ felt, core)

    def solve_with(right: np.ndarray) -> np.ndarray:
        plain = solve(right)
        return plain - solve(vectors @ (correction @ (vectors.T @ plain)))

    return solve_with
