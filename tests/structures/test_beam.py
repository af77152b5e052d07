"""Statics and modes of beams and frames, against beam formulas unless a test says otherwise."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from beams import BAR, EI, SHEAR, TWINS, along_x, stiffener
from evidence import closed_form, independent
from helpers import (
    DENSITY,
    WORKFLOWS,
    YOUNG,
    geometry,
    load,
    response,
    slam,
    structure,
    warned,
)
from wavestrain import InputError
from wavestrain.kinds import StructureModel

# Frequencies in Hz, midspan deflection in mm and peak stress in MPa under 100 kPa.
STIFFENERS = {
    (3.2, "pinned"): ([57.259, 229.04, 515.33], 0.49932, 12.288),
    (3.2, "clamped"): ([129.800, 357.80, 701.43], 0.099864, 8.192),
    (12.07, "pinned"): ([4.0247, 16.099, 36.222], 101.067, 174.82),
    (12.07, "clamped"): ([9.1235, 25.149, 49.302], 20.213, 116.55),
}


@pytest.mark.parametrize("build", TWINS)
@pytest.mark.parametrize(("length", "ends"), STIFFENERS)
def test_stiffener_frequencies_deflection_and_stress(build, length, ends):
    frequencies, deflection, stress = STIFFENERS[length, ends]
    beam = stiffener(build, mesh := along_x(length), ends)
    modes = response.modes(beam, 30)
    upright = np.abs(modes["shape"][..., 2]).max("point") > 0.5
    assert modes.frequency[upright][:3].values == closed_form(
        "structure.beam", "pinned and clamped bars: frequencies", "beam formulas"
    ).approx(frequencies, rel=1e-4)
    result = response.static(beam, load.uniform(mesh, "100 kPa"))
    assert result.max_displacement * 1e3 == pytest.approx(deflection, rel=1e-4)
    assert result.max_von_mises / 1e6 == closed_form(
        "structure.beam", "pinned and clamped bars: stress, MPa", "beam formulas"
    ).approx(stress, rel=5e-4)
    assert result.max_bending_moment == pytest.approx(
        1500 * length**2 / (8 if ends == "pinned" else 12), rel=5e-4
    )
    assert result.reaction_force.values[0] == pytest.approx([0, 0, -1500 * length], abs=0.01)


@pytest.mark.parametrize("build", TWINS)
@given(st.tuples(*[st.floats(-1, 1)] * 3).filter(lambda axis: np.linalg.norm(axis) > 0.1))
@example((0.4383084760988616, 1e-09, 0.30531049330308346))
def test_a_free_beam_along_any_axis(build, axis):
    start = np.array([3.0, -20, 7])
    mesh = geometry.line(
        start.tolist(), (start + 8 * np.array(axis) / np.linalg.norm(axis)).tolist(), 10
    )
    modes = response.modes(build(mesh, "steel", {**BAR, "width": 0.2}, theory="euler_bernoulli"), 8)
    gyration = np.array([0.2, 0.25]) / np.sqrt(12)
    roots = 8 * np.sqrt(
        2 * np.pi * modes.frequency.values[6:] / (gyration * np.sqrt(YOUNG / DENSITY))
    )
    assert modes.rigid_modes == 6 and roots == closed_form(
        "structure.beam", "a free beam along any axis: βL", "cos βL cosh βL = 1"
    ).approx([4.730041] * 2, rel=1e-5)


@pytest.mark.parametrize(("ends", "bending"), [("pinned", 5 / 384), ("clamped", 1 / 384)])
def test_timoshenko_deflection_is_exact_on_two_elements(ends, bending):
    beam = structure.beam(mesh := along_x(3.2, 2), "steel", BAR, {"ends": ends}, 0.015)
    result = response.static(beam, load.uniform(mesh, 1e5))
    shear = 3.2**2 / (8 * 5 / 6 * SHEAR * 0.25 * 0.015)
    assert result.max_displacement == pytest.approx(
        1500 * (bending * 3.2**4 / EI + shear), rel=1e-9
    )
    assert result.max_shear_force == pytest.approx(1500 * 1.6)


def test_timoshenko_frequency_of_a_deep_pinned_beam():
    beam = structure.beam(along_x(1, 8), "steel", {**BAR, "width": 0.25}, {"ends": "pinned"})
    area, inertia, k, ga = 0.25**2, 0.25**4 / 12, np.pi, 5 / 6 * SHEAR * 0.25**2
    rotary = DENSITY * inertia
    equation = [
        rotary * DENSITY * area / ga,
        -(DENSITY * area + k**2 * (rotary + YOUNG * inertia * DENSITY * area / ga)),
        YOUNG * inertia * k**4,
    ]
    assert response.modes(beam, 1).first_frequency == pytest.approx(
        np.sqrt(np.roots(equation).min()) / (2 * np.pi), rel=1e-6
    )


@pytest.mark.parametrize(
    ("masses", "expected"), [({}, [0.891, 4.375]), ({"end": "350 t"}, [0.3365, 3.076])]
)
def test_the_nrel_5_mw_tower(masses, expected):
    """Values of an independent Euler-Bernoulli model of the same table."""
    mesh, profile = (
        geometry.line([0, 0, 0], [0, 0, 87.6], 20),
        {"shape": "general", "file": WORKFLOWS / "data/nrel5mw-tower.csv"},
    )
    tower = structure.beam(
        mesh,
        {"base": "steel", "density": 8500},
        profile,
        {"start": "clamped"},
        theory="euler_bernoulli",
        masses=masses,
    )
    assert response.modes(tower, 4).frequency.values[::2] == independent(
        "structure.beam", "the NREL 5 MW tower: frequencies", "a beam model"
    ).approx(expected, rel=1e-3)
    assert tower.mass == pytest.approx(347_460 + 350e3 * bool(masses), rel=1e-4)
    push = load.point({"at": [0, 0, 87.6], "force": [1e6, 0, 0]})
    assert response.static(tower, push).max_displacement == pytest.approx(0.5525, rel=1e-3)


def test_a_bent_frame_twists_and_bends():
    """A force across the plane of an L: F (a³ + b³) / 3 E I + F a b² / G J."""
    mesh = geometry.frame(
        {"A": [1, 1, 0], "B": [4, 5, 0], "C": [2.4, 6.2, 0]}, [["A", "B"], ["C", "B"]], 2
    )
    tube = {"shape": "tube", "diameter": 0.2, "thickness": 0.01}
    frame = structure.beam(mesh, "steel", tube, {"A": "clamped"}, theory="euler_bernoulli")
    result = response.static(frame, load.point({"at": [2.4, 6.2, 0], "force": [0, 0, 100]}))
    inertia = np.pi / 64 * (0.2**4 - 0.18**4)
    assert result.max_displacement == pytest.approx(
        100 * (133 / (3 * YOUNG) + 20 / (2 * SHEAR)) / inertia
    )
    assert [result.max_torque.item(), result.max_bending_moment.item()] == pytest.approx([200, 500])
    assert result.max_von_mises == pytest.approx(
        np.sqrt(500**2 + 0.75 * 200**2) * 0.1 / inertia, rel=5e-3
    )
    assert result.reaction_moment.values[0] == pytest.approx(
        -np.cross([2.4, 6.2, 0], [0, 0, 100]), abs=1e-4
    )


def test_a_ring_under_pressure_carries_hoop_force_alone():
    mesh = geometry.girth(geometry.circle(2), 90)
    ring = structure.beam(
        mesh, "steel", BAR, {"ends": ["ux", "uy", "rx", "ry", "rz"]}, loaded_width=0.6
    )
    result = response.static(ring, load.uniform(mesh, 1e5))
    assert result.beam_force[..., 0].values == pytest.approx(-1e5 * 0.6 * 2, rel=1e-3)
    assert result.max_bending_moment < 1e-3 * result.max_axial_force


def test_springs_and_masses_make_an_oscillator():
    springs = {"ends": {"ux": 4e3, "uy": 9e3, "uz": "16 kN/m", "rx": 1e6}}
    stiff = structure.beam(
        along_x(1, 2), "steel", {**BAR, "width": 0.25}, springs=springs, masses={"ends": 500}
    )
    mass = 1000 + DENSITY * 0.25**2
    assert response.modes(stiff, 1).first_frequency == pytest.approx(
        np.sqrt(8e3 / mass) / (2 * np.pi), rel=1e-5
    )
    result = response.static(stiff, load.point({"at": [0.5, 0, 0], "force": [0, 0, 64]}))
    assert result.max_displacement == pytest.approx(0.002, rel=1e-4)
    assert result.reaction_force.values[0] == pytest.approx([0, 0, -64], abs=1e-6)


@pytest.mark.parametrize(
    "supports", [{"start": "clamped"}, {"start": "pinned", "end": "clamped"}, {"end": "pinned"}]
)
def test_the_twins_agree_for_other_ends_on_a_skew_line(supports):
    mesh = geometry.line([1, 2, 3], [4, 0, 5], 30)
    beams = [
        build(mesh, "steel", {**BAR, "width": 0.1}, supports, theory="euler_bernoulli")
        for build in TWINS
    ]
    first, second = (response.modes(beam, 12).frequency.values for beam in beams)
    assert first == pytest.approx(second, rel=1e-5)
    first, second = (
        response.static(b, load.line(mesh, [300, 200, -500]), inertia_relief=True) for b in beams
    )
    for name in ("displacement", "reaction_force", "reaction_moment"):
        assert np.abs(first[name] - second[name]).max() < 1e-3 * np.abs(first[name]).max()
    assert StructureModel.from_dataset(beams[1]).stiffness.shape[0] < 260


def test_a_longitudinal_gathers_the_pressure_over_its_loaded_width():
    wedge, angle = geometry.wedge(25, 2), np.radians(25)
    impact, across = slam.wagner(wedge, 4), np.array([0, np.cos(angle), np.sin(angle)])
    mesh = geometry.line(list(across), [3, *across[1:]], 6)
    beam = structure.beam(
        mesh, "steel", BAR, {"ends": "clamped"}, 0.5, height_direction=[0, -across[2], across[1]]
    )
    result = response.static(beam, impact)
    edges = np.r_[0, np.cumsum(np.linalg.norm(np.diff(impact.points, axis=0), axis=1))]
    expected = 3 * impact.pressure.values @ np.diff(np.clip(edges, 0.75, 1.25))
    assert np.linalg.norm(result.force_after, axis=1) == pytest.approx(
        expected, abs=1e-5 * expected.max()
    )
    assert result.moment_error < 1e-5 and result.max_torque > 0


def test_what_a_beam_lacks_is_named():
    beam = structure.beam(
        mesh := along_x(5),
        "steel",
        {"shape": "general", "area": 0.01, "inertia": 1e-4},
        {"ends": "pinned"},
    )
    assert "no height or diameter" in warned(beam)
    with pytest.raises(InputError, match="loaded_width"):
        response.static(beam, load.uniform(mesh, 1))
    with pytest.raises(InputError, match="not straight"):
        structure.modal_beam(geometry.girth(geometry.circle(1)), "steel", BAR)
