"""Morison's equation against its closed forms for a pile in Airy waves, and against quadrature."""

import numpy as np
import pytest
import raschii
from scipy.spatial.transform import Rotation

from evidence import closed_form
from helpers import WATER, geometry, load, response, structure, warned
from wavestrain import InputError, steps

sea, G, DEPTH = steps.sea, 9.81, {"depth": 30}
PILE = geometry.line([0, 0, -35], [0, 0, 12], 7)


def pile_forces(height, period, diameter):
    wave = sea.regular(height, period, water=DEPTH)
    kh, a = 2 * np.pi * 30 / wave.wavelength.item(), height / 2
    return (
        wave,
        2 * WATER * G * np.pi * diameter**2 / 4 * a * np.tanh(kh),
        WATER * G * diameter * a**2 / 4 * (1 + 2 * kh / np.sinh(2 * kh)),
    )


@pytest.mark.parametrize(
    ("height", "period", "diameter", "largest"), [(6, 10, 6, 1500.0e3), (10, 12, 1.6, 193.8e3)]
)
def test_a_pile_in_an_airy_wave(height, period, diameter, largest):
    wave, inertia, drag = pile_forces(height, period, diameter)
    result = load.morison(PILE, wave, diameter)
    phase = 2 * np.pi * result.time.values / period
    assert result.force.values[:, 0] == pytest.approx(
        drag * np.cos(phase) * np.abs(np.cos(phase)) - inertia * np.sin(phase), abs=2e-4 * largest
    )
    assert result.max_force == closed_form(
        "load.morison", "a pile in Airy waves: largest force", "Morison's equation, integrated"
    ).approx(largest, rel=3e-4) and "stops at still water" in warned(result)


def test_the_bed_moment_reaches_the_structure():
    forces = load.morison(PILE, pile_forces(6, 10, 6)[0], 6, cd=0)
    pile = structure.beam(
        geometry.line([0, 0, -30], [0, 0, 12], 21),
        "steel",
        {"shape": "tube", "diameter": 6, "thickness": 0.06},
        {"start": "clamped"},
    )
    result = response.static(pile, forces)
    assert [forces.max_moment.item(), result.max_bending_moment.item()] == closed_form(
        "load.morison", "the same pile: bed moment", "Morison's equation, integrated"
    ).approx([25.48e6] * 2, rel=3e-4)


@pytest.mark.parametrize("stretching", ["wheeler", "vertical"])
def test_stretching_under_the_crest(stretching):
    wave, inertia, drag = pile_forces(10, 12, 1.6)
    result = load.morison(PILE, wave, 1.6, stretching=stretching)
    above = drag * 5 / 30 if stretching == "wheeler" else WATER * 0.8 * 3.3246**2 * 5
    assert result.force[0, 0] == pytest.approx(drag + above, rel=3e-4)
    assert result.force[90, 0] == pytest.approx(-inertia, rel=3e-4)  # as the surface passes z = 0


def test_a_stream_wave_acts_up_to_its_crest():

    wave = raschii.FentonWave(height=10, depth=30, period=12, N=20)
    z = np.linspace(0, np.ravel(wave.surface_elevation(0))[0], 2001)
    speed = wave.velocity(0 * z, z, all_points_wet=True)[..., 0].ravel() + 0.8
    result = load.morison(PILE, sea.regular(10, 12, "stream", current=0.8, water=DEPTH), 1.6)
    assert result.force[0, 0] == pytest.approx(WATER * 0.8 * np.trapezoid(speed**2, z), rel=5e-4)


def test_a_current_loads_an_inclined_member_across_it_only():
    calm = sea.regular(1e-9, 10, current=2, current_direction=90)
    result = load.morison(geometry.line([1, 0, -9], [1, 3, -5]), calm, 0.5, cd=1.2)
    assert result.force[0].values == pytest.approx(
        WATER * 0.3 * 5 * 1.6**2 * np.array([0, 0.8, -0.6]), abs=1e-4
    )
    sheared = sea.regular(1e-9, 10, current=2, current_exponent=1 / 7, water=DEPTH)
    assert load.morison(PILE, sheared, 1).max_force == pytest.approx(
        WATER * 2 * 30 * 7 / 9, rel=1e-3
    )


def test_turning_the_sea_and_the_frame_together_turns_the_force():
    turn, joints = (
        Rotation.from_euler("z", 70, degrees=True).as_matrix(),
        np.array([[3, 1, -30], [9, -4, 4], [-8, 2, -12]]),
    )
    results = [
        load.morison(
            geometry.frame(
                dict(zip("ABC", (joints @ matrix.T).tolist(), strict=True)),
                {"leg": ["A", "B"], "brace": ["C", "B"]},
            ),
            sea.spectrum(
                4,
                9,
                wave_direction=heading,
                spreading=2,
                duration=20,
                components=30,
                current=1,
                water=DEPTH,
            ),
            {"leg": 1.5, "brace": 0.6},
            stretching="wheeler",
        )
        for matrix, heading in ((np.eye(3), 10), (turn, 80))
    ]
    assert results[1].force.values == pytest.approx(results[0].force.values @ turn.T, abs=1e-3)


def test_linearised_drag_is_the_first_harmonic_of_the_history():
    wave, mesh = (
        sea.regular(4, 8, wave_direction=20, current=0.5, water=DEPTH),
        geometry.line([15, 3, -30], [15, 3, 0]),
    )
    history, harmonic = load.morison(mesh, wave, 0.5), load.morison(mesh, wave, 0.5, period=[8, 11])
    first = 2 * np.exp(2j * np.pi * np.arange(360) / 360) @ history.force.values[:-1] / 360
    assert 2 * harmonic.force.values[1, 0] == pytest.approx(first, rel=1e-4, abs=1e-6)


def test_in_an_irregular_sea_drag_is_linearised_as_borgman_does():
    state, mesh = sea.spectrum(3, 8), geometry.line([0, 0, -5.01], [0, 0, -4.99], 1)
    sigma = np.sqrt(
        np.trapezoid(
            state.spectrum * state.omega**2 * np.exp(-10 * state.omega**2 / G), state.omega
        )
    )
    expected = WATER * 0.5 * np.sqrt(8 / np.pi) * sigma * 0.7 * np.exp(-5 * 0.49 / G) * 0.02
    assert load.morison(mesh, state, 1, cm=0, omega=0.7).force[0, 0, 0].item() == closed_form(
        "load.morison", "drag linearised in a spectrum", "Borgman's √(8/π) σ"
    ).approx(expected, rel=5e-3)


def test_what_the_equation_cannot_treat_is_named():
    wave = sea.regular(1, 4, "stokes2", water=DEPTH)
    assert "diffracts" in warned(load.morison(PILE, wave, 6))
    for mesh, options, message in (
        (geometry.line([0, 0, 5], [0, 0, 9]), {}, "no member is in the water"),
        (geometry.plate(1, 1, 1), {}, "needs line cells"),
        (PILE, {"stretching": "wheeler"}, "holds up to its own surface"),
        (PILE, {"duration": "1 year"}, "exceed the limit"),
    ):
        with pytest.raises(InputError, match=message):
            load.morison(mesh, wave, 1, **options)
