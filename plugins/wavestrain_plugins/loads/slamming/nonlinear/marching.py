"""Following the free surface and the body in time."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from wavestrain_plugins.loads.slamming.nonlinear.boundary import (
    Boundary,
    SurfaceError,
    area,
    suction_start,
)
from wavestrain_plugins.loads.slamming.nonlinear.flow import Flow, Setting, solve_flow
from wavestrain_plugins.loads.slamming.nonlinear.grids import Spacing, regridded, wall_girths
from wavestrain_plugins.loads.slamming.nonlinear.wall import Wall

_FAR = 20_000  # wetted lengths to the last node; at 500 the force would be 0.5 % low
_STRAIN = 0.5  # of any element in one step
_RETAKEN = 20  # steps
_RUNAWAY = 6  # times the speed that the entry can explain


@dataclass(frozen=True)
class State:
    """The ``surface`` starts on the wall, at the girth ``contact``. See also Boundary."""

    time: float
    depth: float
    speed: float
    contact: float
    surface: np.ndarray
    potential: np.ndarray
    edge: float
    spray: float = 0.0

    @property
    def separated(self) -> bool:
        return self.contact >= self.edge


@dataclass(frozen=True)
class Solved:
    state: State
    girth: np.ndarray
    wall: np.ndarray
    flow: Flow

    @property
    def peak(self) -> float:
        return float(self.flow.pressure.max())

    @property
    def surplus(self) -> float:
        """The water that has been gained since first contact."""
        state = self.state
        level = np.array([state.surface[-1].real, 0]) + 1j * state.depth
        return area(np.r_[self.wall, state.surface, level]) + state.spray


@dataclass(frozen=True)
class March:
    """``jet`` gives the jet's expected thickness at a depth of the keel."""

    wall: Wall
    setting: Setting
    jet: Callable[[float], float]
    refinement: float
    separation: bool

    def spacing(self, state: State) -> Spacing:
        wetted = max(state.contact, state.depth)
        return Spacing(min(self.jet(state.depth), 0.03 * wetted), wetted, self.refinement)

    def solved(self, state: State, spacing: Spacing) -> Solved:
        girth = wall_girths(state.contact, self.wall.kinks[self.wall.kinks <= state.edge], spacing)
        wall = self.wall.at(girth, state.edge)
        state = replace(state, surface=np.r_[wall[-1], state.surface[1:]])
        flow = solve_flow(
            wall, state.surface, state.potential, state.depth, state.speed, self.setting
        )
        if not np.isfinite(flow.pressure).all():
            raise SurfaceError("folds up", wall[-1])
        return Solved(state, girth, wall, flow)

    def _rates(self, now: Solved) -> tuple:
        """Of the depth, speed, contact, surface and potential."""
        state, velocity = now.state, now.flow.velocity[len(now.wall) - 1 :].copy()
        tangent = self.wall.tangent(min(state.contact, state.edge))
        along = (velocity[0] / tangent).real
        rising = np.abs(velocity - 1j * state.speed) ** 2 / 2
        rising -= self.setting.gravity * (state.surface.imag - state.depth)
        if along > 0 and state.contact == state.edge:  # it stays there, and the water streams past
            rising[0] -= along * ((velocity[0] - 1j * state.speed) / tangent).real
            along = 0.0
        velocity[0] = along * tangent
        return state.speed, now.flow.acceleration, along, velocity, rising

    def _moved(self, state: State, step: float, weighted: list[tuple[float, tuple]]) -> State:
        fields = ("depth", "speed", "contact", "surface", "potential")
        moved = {
            name: getattr(state, name) + step * sum(weight * rates[i] for weight, rates in weighted)
            for i, name in enumerate(fields)
        }
        moved["contact"] = max(moved["contact"], 0.5 * state.contact)
        return replace(state, time=state.time + step, **moved)

    def _time_step(self, now: Solved, spacing: Spacing) -> float:
        state, velocity = now.state, now.flow.velocity[len(now.wall) - 1 :]
        lengths = np.abs(np.diff(state.surface))
        strain = (np.abs(np.diff(velocity)) / np.maximum(lengths, spacing.finest)).max()
        turning = self.wall.tangent(state.contact + 4 * spacing.finest) != self.wall.tangent(
            state.contact - 4 * spacing.finest
        )
        rates = (
            strain / _STRAIN * self.refinement,
            abs(velocity[0]) / spacing.finest / (1 if state.separated else 1.5 if turning else 6),
            np.sqrt(self.setting.gravity / spacing.finest) * 2,
            abs(state.speed)
            / state.depth
            * (150 if state.contact > self.wall.end else 30)
            * self.refinement,
            abs(now.flow.acceleration * state.depth) ** 0.5 / state.depth * 10,
        )
        return 1 / max(rates)

    def _jet_speed(self, state: State, spacing: Spacing) -> float:
        """Wagner's, plus that of a fall from the waterline."""
        wagner = abs(state.speed) * np.sqrt(np.pi / 2 * spacing.wetted / spacing.jet)
        return float(wagner + np.sqrt(2 * self.setting.gravity * spacing.wetted))

    def run(self, state: State, until: float) -> Iterator[Solved]:
        """Every step up to the time ``until``. Time may step back, to take a stretch again.

        A jet's tip is a few elements wide, and now and then it trips. Shorter steps get past that,
        while a real breakdown comes back.
        """
        recent, failed, tries = deque([state], _RETAKEN), 0.0, 0
        while True:
            try:
                for now in self._steps(recent[0], until, failed, 0.6**tries):
                    recent.append(now.state)
                    tries *= recent[0].time <= failed
                    yield now
                return
            except SurfaceError:
                if (tries := tries + 1) > 3:
                    raise
                failed, recent = max(failed, recent[-1].time), deque([recent[0]], _RETAKEN)

    def _steps(
        self, state: State, until: float, careful_until: float, care: float
    ) -> Iterator[Solved]:
        """By Kutta's third-order rule, with the steps shortened by ``care`` at first."""
        surface, potential = regridded(state.surface, state.potential, self.spacing(state))
        state = replace(state, surface=surface, potential=potential)
        explained = 0.0
        while True:
            spacing = self.spacing(state)
            now, explained = (
                self.solved(state, spacing),
                max(explained, self._jet_speed(state, spacing)),
            )
            if (
                speeds := np.abs(now.flow.velocity[len(now.wall) - 1 :])
            ).max() > _RUNAWAY * explained:
                raise SurfaceError(
                    "closes on itself or on the body too violently to follow",
                    state.surface[speeds.argmax()],
                )
            yield now
            if (left := until - state.time) <= 1e-12 * state.time:
                return
            step = self._time_step(now, spacing) * (care if state.time <= careful_until else 1)
            step, state, first = (
                left / np.ceil(left / step) if left < 3 * step else step,
                now.state,
                self._rates(now),
            )
            second = self._rates(self.solved(self._moved(state, step / 2, [(1, first)]), spacing))
            last = self.solved(self._moved(state, step, [(-1, first), (2, second)]), spacing)
            weighted = [(1 / 6, first), (2 / 3, second), (1 / 6, self._rates(last))]
            state = self._tidied(self._moved(state, step, weighted), now, last, spacing)

    def _tidied(self, state: State, before: Solved, last: Solved, spacing: Spacing) -> State:
        """The wall's potential is that of the ``last`` stage, which lies at the step's end."""
        girth = last.girth * state.contact / last.girth[-1]
        on_wall = last.flow.potential[: len(girth)]
        boundary = Boundary(
            np.r_[self.wall.at(girth, state.edge), state.surface[1:]],
            np.r_[on_wall + state.potential[0] - on_wall[-1], state.potential[1:]],
            girth,
            state.edge,
            state.spray,
        )
        leaving = state.edge
        share = 0.001 if before.state.separated else 0.01  # so that a thin jet may follow a curve
        if self.separation and (start := suction_start(before.girth, before.flow.pressure, share)):
            leaving = min(leaving, self.wall.nearby_corner(start, 8 * spacing.finest))
        if leaving < state.contact:
            boundary = boundary.released(leaving)
        displaced = self.wall.area_below(state.depth)
        boundary = boundary.reattached(self.wall, spacing, displaced).untangled(displaced)
        boundary = boundary.trimmed(spacing).blunted()
        if (inmost := boundary.z[boundary.contact :].real).min() <= 0:
            raise SurfaceError(
                "closes over the body", boundary.z[boundary.contact + inmost.argmin()]
            )
        surface, potential = boundary.z[boundary.contact :], boundary.potential[boundary.contact :]
        if surface[-1].real < _FAR * spacing.wetted:
            surface, potential = (
                np.r_[surface, surface[-1] + 0.3 * surface[-1].real],
                np.r_[potential, 0],
            )
        contact = float(boundary.girth[-1])
        # Only a surface that leaves along the wall is separating; any other meets it and slides.
        onward = np.sign(surface[2] - surface[0]) / self.wall.tangent(contact)
        attached = contact < boundary.edge - spacing.finest or onward.real < 0.7
        edge = self.wall.next_knuckle(contact) if attached else boundary.edge
        tangent = self.wall.tangent(contact) if contact == edge else None
        surface, potential = regridded(surface, potential, spacing, tangent)
        return replace(
            state,
            contact=contact,
            surface=surface,
            potential=potential,
            edge=edge,
            spray=boundary.spray,
        )
