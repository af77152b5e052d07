"""Modes, and the static and harmonic responses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from wavestrain import InputError, progress, warn
from wavestrain.kinds import StructureModel, variable
from wavestrain_plugins.response.doubts import check_linearity, check_waves
from wavestrain_plugins.response.loading import Loading, Shapes, apply_load, balance, real_cases
from wavestrain_plugins.response.reactions import Reactions
from wavestrain_plugins.response.recovery import Gauges, Recovery
from wavestrain_plugins.response.reduction import (
    Basis,
    Damping,
    Reduction,
    converge,
    static_deflections,
)
from wavestrain_plugins.response.sections import section_basis
from wavestrain_plugins.response.stretching import Stretching
from wavestrain_plugins.response.system import System
from wavestrain_plugins.response.transfer import Load


@dataclass(frozen=True)
class Problem:
    """A load on a structure, ready to solve. ``shapes`` are the load's, on the free unknowns."""

    system: System
    loading: Loading
    gauges: Gauges
    reactions: Reactions
    shapes: Shapes

    @classmethod
    def set_up(
        cls,
        structure: xr.Dataset,
        load: Load,
        probes: dict[str, tuple[float, float, float]] | None,
        max_gap: float | None,
        partial: bool,
    ) -> "Problem":
        model = StructureModel.from_dataset(structure)
        loading = apply_load(model, load, max_gap, partial)
        system = System(model)
        gauges, reactions = Gauges(system, probes or {}), Reactions(system, loading.shapes)
        return cls(system, loading, gauges, reactions, loading.shapes.on(system.free))

    @cached_property
    def stretching(self) -> Stretching | None:
        return None if self.system.model.slope_operator is None else Stretching(self.system)

    def unbalanced(self) -> tuple[float, np.ndarray]:
        """The share of the load that accelerates the structure as a rigid body, and that motion."""
        system, factors = self.system, self.loading.factors
        if not system.rigid.size or not self.loading.gross.any():
            return 0.0, np.zeros(len(system.free))
        amounts = factors @ self.shapes.work(system.rigid).T
        amount = amounts[np.linalg.norm(amounts, axis=1).argmax()]
        motion = system.rigid @ amount
        largest = np.abs(self.gauges.displacement @ motion).max()
        work = np.linalg.norm(amount) ** 2
        return float(work / (largest * self.loading.gross.max()) if largest else 0.0), np.abs(
            motion
        )

    def checked_imbalance(self) -> xr.Variable:
        """A load that brings its own inertia should be in balance. Any other sets a body adrift."""
        share = self.unbalanced()[0]
        if self.loading.load.acceleration is None:
            if share > 1e-6:
                warn(
                    "The supports leave the structure free to move under this load. Displacements "
                    "are its deformation alone, without the rigid-body motion."
                )
        elif share > 0.01:
            warn(
                f"Pressure and inertia differ by {share:.1%} of the load, which inertia relief "
                "makes up. The motion should use this structure's mass; moorings and added damping "
                "are not applied."
            )
        return variable((), share, "1")

    def modal_reactions(
        self, basis: Basis, factors: np.ndarray, coordinates: np.ndarray
    ) -> np.ndarray:
        """Inertia and damping are what the stiffness leaves of each coordinate's load."""
        resisted = (factors @ basis.static.T - coordinates) * basis.omega**2
        return (
            coordinates @ (self.reactions.elastic @ basis.vectors).T
            + resisted @ self.reactions.inertial(basis.vectors).T
            + factors @ self.reactions.direct.T
        )

    def result(
        self, recovery: Recovery, reactions: np.ndarray, cases: dict[str, xr.Variable]
    ) -> xr.Dataset:
        check_linearity(recovery)
        return recovery.dataset(cases).merge(self.reactions.dataset(reactions, cases))


def natural_modes(structure: xr.Dataset, count: int) -> xr.Dataset:
    system = System(model := StructureModel.from_dataset(structure))
    loose = system.rigid.shape[1]
    modes = system.modes(max(1, count - loose))
    if loose + len(modes.omega) < count:
        warn(f"The mesh has only {loose + len(modes.omega)} modes; refine it for {count}.")
    frequency = np.r_[np.zeros(loose), modes.omega / (2 * np.pi)][:count]
    vectors = np.hstack([system.rigid, modes.shapes])[:, :count]
    shapes = (system.restrict(model.displacement_operator) @ vectors).T.reshape(
        len(frequency), -1, 3
    )
    peak = np.take_along_axis(
        flat := shapes.reshape(len(shapes), -1), np.abs(flat).argmax(axis=1)[:, None], 1
    )
    # A mode of pure twist moves no node, and keeps its own scale.
    scale = np.where(np.abs(peak) > 1e-9 / np.sqrt(model.mass), peak, 1)[:, 0]
    share = (vectors.T @ system.mass(model.rigid_motion[system.free, :3])) ** 2
    result = model.mesh.to_dataset().assign_attrs(wet=int(model.wet))
    if model.rotation_operator is not None and model.mesh.is_line.all():
        turns = (system.restrict(model.rotation_operator) @ (vectors / scale)).T.reshape(
            shapes.shape
        )
        result["rotation"] = variable("mode point xyz", turns[:, : len(model.mesh.points)], "rad/m")
    return result.assign(
        frequency=variable("mode", frequency, "Hz"),
        shape=variable(
            "mode point xyz", shapes[:, : len(model.mesh.points)] / scale[:, None, None], "1"
        ),
        modal_mass=variable("mode", scale**-2.0, "kg"),
        effective_mass=variable("mode xyz", share, "kg"),
        first_frequency=variable((), modes.omega[0] / (2 * np.pi), "Hz"),
        rigid_modes=variable((), loose, "1"),
    ).assign_coords(mode=np.arange(1, len(frequency) + 1))


def static_response(problem: Problem, inertia_relief: bool) -> xr.Dataset:
    system, loading = problem.system, problem.loading
    share, motion = problem.unbalanced()
    if floating := loading.load.acceleration is not None:
        problem.checked_imbalance()
    inertia_relief = inertia_relief or floating
    if share > 1e-6 and not inertia_relief:
        raise InputError(
            f"it is not supported against this load: {system.rigid.shape[1]} of its rigid-body "
            f"motions stay free, and the part at {system.where(motion)} would drift away. Add "
            f"supports to "
            "the structure, or set inertia_relief: true for a free body",
            "structure",
        )
    if system.rigid.size and not system.model.supports and not inertia_relief:
        warn(
            "The structure has no supports. The load is in balance, so it is solved as a free body."
        )
    if problem.stretching:
        recovery, reactions = _stretched(problem, problem.stretching)
    else:
        vectors = static_deflections(system, problem.shapes, loading.factors)
        coordinates = loading.factors @ problem.shapes.work(vectors).T
        recovery = Recovery(problem.gauges).add(vectors, coordinates)
        reactions = coordinates @ (problem.reactions.elastic @ vectors).T
    reactions = reactions + loading.factors @ problem.reactions.direct.T
    result = problem.result(recovery, reactions, loading.load.cases)
    return result.assign(balance(system.model, loading)).assign(imbalance=variable((), share, "1"))


def _stretched(problem: Problem, stretching: Stretching) -> tuple[Recovery, np.ndarray]:
    """Each instant in turn, from the last; and the elastic part of the reactions."""
    recovery, reactions = Recovery(stretching.gauges(problem.gauges)), []
    moved = np.zeros(len(problem.system.free))
    for i, factors in enumerate(problem.loading.factors):
        progress(i / len(problem.loading.factors), "large deflection")
        load = problem.shapes.combined(factors)
        moved = stretching.balance(load, moved) if load.any() else 0 * moved
        recovery.add(stretching.state(moved[:, None]), np.eye(1))
        reactions.append(problem.reactions.elastic @ moved + stretching.on_supports(moved))
    return recovery, np.array(reactions)


@dataclass(frozen=True)
class _Amplitudes:
    recovery: Recovery
    coordinates: np.ndarray

    @property
    def peaks(self) -> np.ndarray:
        return np.array([self.recovery.displacement.by_case, self.recovery.stress.by_case])


def harmonic_response(
    problem: Problem, damping: Damping, count: int | None, tolerance: float
) -> xr.Dataset:
    loading, cases = problem.loading, problem.loading.load.cases
    omega = np.repeat(cases["omega"].values, len(cases["wave_direction"]))
    if not np.isfinite(omega).all():
        raise InputError("it has an infinite frequency, at which there is no response", "load")

    def solve(basis: Basis) -> _Amplitudes:
        ratio = omega[:, None] / basis.omega
        receptance = 1 - ratio**2 - 2j * damping.ratios(basis.omega) * ratio
        static = loading.factors @ basis.static.T
        felt = np.abs(static) > 1e-6 * np.abs(static).max(axis=1, keepdims=True)
        if (resonant := felt & (np.abs(receptance) < 1e-6))[:, : basis.modes].any():
            at = omega[resonant.any(axis=1)][0]
            raise InputError(
                f"{at:.6g} rad/s is a resonance, which is unbounded without damping", "damping"
            )
        coordinates = static / np.where(receptance == 0, 1, receptance)
        return _Amplitudes(Recovery(problem.gauges).add(basis.vectors, coordinates), coordinates)

    basis, found, convergence = converge(
        Reduction(problem.system, problem.shapes, loading.factors),
        solve,
        count,
        tolerance,
        omega.max(),
    )
    if basis.omega[basis.modes - 1] < omega.max():
        warn(
            f"The {basis.modes} modes reach {basis.omega[basis.modes - 1]:.4g} rad/s, and the load "
            f"{omega.max():.4g} rad/s; resonances between the two are missed. Raise 'modes'."
        )
    if loading.load.density:
        check_waves(problem.system, loading, basis, loading.load.density)
    if problem.stretching:
        warn("A harmonic response is linear, so large_deflection has no effect on it.")
    reactions = problem.modal_reactions(basis, loading.factors, found.coordinates)
    # Fewer vectors span the solved cases than the basis has, and those are what is stored.
    parts = real_cases(found.coordinates, np.linalg.norm(found.coordinates, axis=1))
    _, strength, mixes = np.linalg.svd(parts, full_matrices=False)
    mixes = mixes[strength >= 1e-5 * strength[0]].T
    vectors, shape = basis.vectors @ mixes, [len(values) for values in cases.values()]
    stress = (problem.gauges.stress @ vectors).astype(np.float32).reshape(-1, 3, vectors.shape[1])
    return (
        problem.result(found.recovery, reactions, cases)
        .merge(section_basis(problem.system, vectors))
        .assign(balance(problem.system.model, loading) | convergence)
        .assign(
            imbalance=problem.checked_imbalance(),
            stress_basis=variable("stress_point component basis", stress, "Pa"),
            coordinate=variable(
                [*cases, "basis"], (found.coordinates @ mixes).reshape(*shape, -1), "1"
            ),
        )
    )
