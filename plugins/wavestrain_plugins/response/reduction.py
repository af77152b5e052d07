"""The few coordinates that a dynamic response is solved in."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
import xarray as xr

from wavestrain import InputError, progress, warn
from wavestrain.kinds import variable
from wavestrain_plugins.response.loading import Shapes, real_cases
from wavestrain_plugins.response.system import System

_NEGLIGIBLE = 3e-4  # of the largest deflection, in the norm of strain energy, over all cases
_BLOCK = 32
FIRST_MODES = 10
MAX_MODES = 320
_MAX_NUMBERS = 200_000_000  # in the mode shapes; the eigensolver holds three times as many


@dataclass(frozen=True)
class Damping:
    """A ``ratio`` in every mode, plus Rayleigh's ``mass`` M + ``stiffness`` K."""

    ratio: float = 0.0
    mass: float = 0.0
    stiffness: float = 0.0

    def ratios(self, omega: np.ndarray) -> np.ndarray:
        return self.ratio + self.mass / (2 * omega) + self.stiffness * omega / 2


@dataclass(frozen=True)
class Basis:
    """Uncoupled ``vectors`` (free, k) of unit stiffness: ``modes`` true modes, then corrections.

    Each coordinate obeys q'' / omega² + 2 zeta q' / omega + q = ``static`` @ factors.
    """

    vectors: np.ndarray
    omega: np.ndarray
    static: np.ndarray
    modes: int


def static_deflections(system: System, shapes: Shapes, factors: np.ndarray) -> np.ndarray:
    """Vectors of unit stiffness, strongest first, that span the static response to every case.

    A load's finest ripples strain a structure very little, so these are fewer than its shapes.
    """
    units = np.eye(factors.shape[1])
    deflections = np.empty((len(system.free), len(units)))
    for start in range(0, len(units), _BLOCK):
        progress(start / len(units), "static deflections")
        some = slice(start, start + _BLOCK)
        forces = shapes.combined(units[:, some])
        # A load that only accelerates a free body leaves nothing but round-off to strain it.
        straining = np.abs(system.balanced(forces)).max(axis=0) > 1e-9 * np.abs(forces).max(axis=0)
        deflections[:, some] = system.flexibility(forces) * straining
    energy = shapes.work(deflections)
    if np.iscomplexobj(factors):
        factors = real_cases(factors, np.sqrt(np.abs(np.vecdot(factors, factors @ energy))))
    cases = np.linalg.qr(factors, mode="r")
    strength, mixes = np.linalg.eigh(cases @ (energy + energy.T) / 2 @ cases.T)
    largest = np.vecdot(factors, factors @ energy).max()
    kept = np.flatnonzero(strength > max(_NEGLIGIBLE**2 * largest, 1e-13 * strength[-1], 0))[::-1]
    return deflections @ (cases.T @ mixes[:, kept] / np.sqrt(strength[kept]))


class Reduction:
    """Bases of a system for a load with these ``shapes`` and ``factors`` (case, shape)."""

    def __init__(self, system: System, shapes: Shapes, factors: np.ndarray) -> None:
        self.system, self._shapes = system, shapes
        self._deflections = static_deflections(system, shapes, factors)
        self.basis = lru_cache(maxsize=2)(self._basis)

    def _basis(self, count: int) -> Basis:
        """``count`` modes, and corrections for what they miss.

        The first corrections are the static deflections under the load, which make
        the static solution whole. Another ``count`` are the deflections under the inertia of
        the strongest of those, in turn. They find the higher modes that the load excites,
        even if the lowest ``count`` are all modes that it does not.
        """
        system, modes = self.system, self.system.modes(count)
        known = [modes.shapes / modes.omega]
        chain = self._beyond(known, self._deflections[:, : max(1, count // 4)])
        known.append(self._beyond(known, self._deflections))
        wanted = known[1].shape[1] + count
        while chain.size and sum(block.shape[1] for block in known[1:]) < wanted:
            known.append(chain := self._beyond(known, system.flexibility(system.mass(chain))))
        missed = np.hstack(known[1:])
        softness, turns = np.linalg.eigh(missed.T @ system.mass(missed))
        omega = np.maximum(softness[::-1], 1e-14 / modes.omega[0] ** 2) ** -0.5
        vectors = np.hstack([known[0], missed @ turns[:, ::-1]])
        static = self._shapes.work(vectors) * bool(self._deflections.size)
        return Basis(vectors, np.r_[modes.omega, omega], static, len(modes.omega))

    def _beyond(self, known: list[np.ndarray], vectors: np.ndarray) -> np.ndarray:
        """What ``vectors`` add to the ``known`` ones, orthonormal in strain energy as those are."""
        for least in (1e-10, 0.5):  # the second pass removes the round-off of the first
            forces = self.system.stiffness @ vectors
            sizes = np.sqrt(np.abs(np.vecdot(vectors.T, forces.T))) + 1e-150
            energy = vectors.T @ forces
            for block in known:
                overlap = block.T @ forces
                vectors, energy = vectors - block @ overlap, energy - overlap.T @ overlap
            share, mixes = np.linalg.eigh(energy / sizes / sizes[:, None])
            vectors = vectors @ (
                mixes[:, share > least] / sizes[:, None] / np.sqrt(share[share > least])
            )
        return vectors


class Peaks(Protocol):
    @property
    def peaks(self) -> np.ndarray:
        """The largest displacement and the largest stress (2, n), each of which must settle."""


def converge[T: Peaks](
    reduction: Reduction,
    solve: Callable[[Basis], T],
    count: int | None,
    tolerance: float,
    cutoff: float = 0.0,
) -> tuple[Basis, T, dict[str, xr.Variable]]:
    """Solve with twice as many modes each time, until the peaks settle.

    A given ``count`` is compared with half of itself. Modes reach past ``cutoff`` (rad/s).
    """
    system = reduction.system
    most = min(MAX_MODES, max(2 * FIRST_MODES, _MAX_NUMBERS // len(system.free)))
    if count and count * len(system.free) > 4 * _MAX_NUMBERS:
        raise InputError(
            f"{count} modes of {len(system.free):,} unknowns would not fit in memory", "modes"
        )
    wanted, counts, peaks = count or 2 * FIRST_MODES, [], []
    while (
        not count
        and 2 * wanted <= most
        and (system.modes(wanted).omega[wanted // 2 - 1 :][:1] < cutoff).any()
    ):
        wanted *= 2
    system.modes(wanted)
    trial = max(1, wanted // 2)
    while True:
        basis = reduction.basis(trial)
        solution = solve(basis)
        counts.append(basis.modes)
        peaks.append(solution.peaks)
        complete = basis.modes < trial
        change = np.abs(peaks[-1] - peaks[-2:][0]) / np.maximum(peaks[-1], 1e-300)
        change = change.max(axis=1) * (not complete)
        settled = change[0] <= tolerance / 5 and change[1] <= tolerance
        if complete or (trial >= wanted and (count or settled or 2 * trial > most)):
            break
        trial = max(wanted, 2 * trial) if not count else wanted
    if change.max() > 2 * tolerance:
        warn(
            f"With {counts[-1]} modes in place of {counts[-2]}, peak displacement changed by "
            f"{change[0]:.1%} and peak stress by {change[1]:.1%}. A sudden load rings in modes "
            "without end if there is no damping; add some, or raise 'modes'."
        )
    history = np.max(peaks, axis=2)
    return (
        basis,
        solution,
        {
            "mode_count": variable((), basis.modes, "1"),
            "convergence": variable((), change.max(), "1"),
            "trial_modes": variable("trial", counts, "1"),
            "trial_displacement": variable("trial", history[:, 0], "m"),
            "trial_von_mises": variable("trial", history[:, 1], "Pa"),
        },
    )
