"""Wagner-type models against closed forms, and against independent quadratures of the formulas
of Zhao and Faltinsen (1993) and Korobkin (2004)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from evidence import closed_form, independent
from helpers import WATER, WORKFLOWS, geometry, slam, warned
from wavestrain import InputError

MODELS = ("von_karman", "wagner", "composite", "mlm")
# F / (rho V^3 t) of each model, then the peak Cp of wagner and of mlm.
WEDGES = {
    10: (101.04, 249.32, 231.98, 209.27, 79.36, 81.80),
    20: (23.715, 58.51, 50.64, 42.87, 18.63, 20.98),
    30: (9.425, 23.25, 18.75, 15.09, 7.402, 9.620),
    45: (3.142, 7.752, 5.709, 4.205, 2.467, 4.435),
}


@pytest.mark.parametrize("deadrise", WEDGES)
def test_wedge_force_and_peak_pressure(deadrise):
    speed = 3.7
    results = [slam.wagner(geometry.wedge(deadrise, 0.8), speed, model) for model in MODELS]
    found = [
        np.interp(r.duration * 0.3, r.time, r.force) / (WATER * speed**3 * r.duration.item() * 0.3)
        for r in results
    ]
    found += [results[i].peak_pressure.item() / (WATER * speed**2 / 2) for i in (1, 3)]
    assert found == independent(
        "slam.wagner",
        "wedges of 10° to 45°: force of four models, peak pressure of two",
        "closed forms, and quadrature",
    ).approx(WEDGES[deadrise], rel=5e-4)


def test_the_composite_peak_is_just_above_that_of_the_jet_root():
    peak = slam.wagner(geometry.wedge(10, 1), 1, "composite").peak_pressure / (WATER / 2)
    assert 1 < peak / (np.pi**2 / (4 * np.tan(np.radians(10)) ** 2)) < 1.002


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("wagner", [6.189, 5.806, 5.312, 4.252]),
        ("mlm", [5.275, 4.263, 3.533, 2.448]),
        ("von_karman", np.pi * (1 - np.array([0.01, 0.05, 0.1, 0.2]))),
    ],
)
def test_circle_force(model, expected):
    radius, speed = 0.7, 2.3
    result = slam.wagner(geometry.circle(radius), speed, model)
    force = np.interp([0.01, 0.05, 0.1, 0.2], result.depth / radius, result.force)
    assert force / (WATER * radius * speed**2) == independent(
        "slam.wagner", "a circle: force at h/R = 0.01 to 0.2", "closed forms, and quadrature"
    ).approx(expected, rel=2e-3)
    assert "unbounded at first contact" in warned(result)


@pytest.mark.parametrize("model", MODELS)
def test_a_circles_peak_pressure_counts_from_three_degrees_at_any_resolution(model):
    peaks = [
        slam.wagner(geometry.circle(1), 1, model, cells=cells).peak_pressure.item()
        for cells in (100, 800)
    ]
    assert peaks == pytest.approx(
        [slam.wagner(geometry.wedge(3, 1), 1, model).peak_pressure.item()] * 2, rel=0.01
    )


def test_polygon_depths_and_forces_at_its_knuckles():
    section = geometry.section(file=WORKFLOWS / "data/three-faced-section.csv")
    result = slam.wagner(section, 1.5, "wagner")
    depth, force = (
        np.interp(section.y[1:], result.wetted_half_width, result[k]) for k in ("depth", "force")
    )
    assert depth == pytest.approx([0.05093, 0.11222, 0.16957], rel=2e-4)
    assert force / (WATER * 1.5**2) == closed_form(
        "slam.wagner", "three faces: force at the knuckles", "Wagner's condition"
    ).approx([1.184, 1.335, 0.775], rel=1e-3)


@pytest.mark.parametrize(("mass", "half_beam"), [(100, 0.5), (100, 8), (2, 1)])
def test_weightless_free_fall_follows_the_closed_form(mass, half_beam):
    result = slam.wagner(
        geometry.wedge(20, half_beam), 5, "wagner", mass, water={"density": 1000, "gravity": 0}
    )
    k = 1000 * np.pi**3 / (8 * mass * np.tan(np.radians(20)) ** 2)
    depth = result.depth.values
    assert result.speed.values == pytest.approx(5 / (1 + k * depth**2), rel=2e-4)
    assert result.time.values == pytest.approx((depth + k * depth**3 / 3) / 5, rel=2e-4)
    assert result.peak_deceleration == closed_form(
        "slam.wagner", "free fall: peak deceleration", "momentum"
    ).approx(2 / np.sqrt(5) / 1.2**3 * np.sqrt(k) * 25, rel=2e-4)
    assert result.peak_force == pytest.approx(mass * result.peak_deceleration.item(), rel=1e-9)


def test_free_fall_with_weight_and_buoyancy_matches_an_ode_solver():
    slope, mass, g = np.tan(np.radians(25)), 80, 9.81
    k = WATER * np.pi**3 / (8 * mass * slope**2)

    def rates(_, state):
        h, v = state
        return v, (g - np.pi**2 * WATER * g * h**2 / (4 * mass * slope) - 2 * k * h * v**2) / (
            1 + k * h**2
        )

    result = slam.wagner(geometry.wedge(25, 0.5), 2, "wagner", mass, duration=0.1)
    exact = solve_ivp(
        rates, (0, 0.1), (0, 2), t_eval=result.time.values.clip(max=0.1), rtol=1e-10, atol=1e-12
    )
    assert result.speed.values == pytest.approx(exact.y[1], rel=1e-4)
    assert result.duration == pytest.approx(0.1, rel=1e-12)


@given(
    st.lists(st.tuples(st.floats(0.05, 1), st.floats(2, 80)), min_size=1, max_size=5),
    st.sampled_from(MODELS),
    st.sampled_from([None, 500]),
)
def test_on_any_polygon_pressure_sums_to_force_and_force_to_momentum(faces, model, mass):
    steps = [
        (length * np.cos(np.radians(a)), length * np.sin(np.radians(a))) for length, a in faces
    ]
    section = geometry.section(np.cumsum([(0, -0.3), *steps], axis=0).tolist())
    result = slam.wagner(section, 4, model, mass, gravity=False, cells=200)
    assert 2 * result.pressure.values @ np.diff(result.points[:, 1]) == pytest.approx(
        result.force.values
    )
    if mass:
        assert result.impulse == pytest.approx(mass * (4 - result.speed[-1].item()), rel=2e-3)
    elif model in MODELS[:2]:
        assert result.impulse == pytest.approx(
            WATER * np.pi / 2 * section.half_beam.item() ** 2 * 4, rel=2e-3
        )


def test_a_short_duration_keeps_the_resolution_and_a_long_one_is_warned_of():
    wedge = geometry.wedge(20, 1.2)
    short = slam.wagner(wedge, 5, duration="2 ms")
    assert short.time[-1] == pytest.approx(0.002) and (short.pressure[-1] > 0).sum() > 250
    assert "reaches the chine after 55.61 ms" in warned(slam.wagner(wedge, 5, duration=1))


def test_a_light_body_stops():
    result = slam.wagner(geometry.wedge(20, 3), 1, mass=20)
    assert "Buoyancy stops the body" in warned(result) and result.speed[-1] < 0.05


@pytest.mark.parametrize(
    ("deadrise", "words"), [(2, "below 3°"), (3, ""), (30, ""), (40, "above 30°")]
)
def test_deadrise_outside_the_range_is_warned_of(deadrise, words):
    said = warned(slam.wagner(geometry.wedge(deadrise, 1), 1))
    assert words in said and bool(words) == bool(said)


def test_vertical_sides_stay_dry():
    walled, bare = (
        slam.wagner(geometry.section([(0, 0), (1, 0.3), *top]), 2) for top in ([(1, 2)], [])
    )
    assert walled.force.values == pytest.approx(bare.force.values)


@pytest.mark.parametrize(
    ("points", "message"),
    [([(0, 0), (1, 0), (2, 1)], "rise of floor"), ([(0, 0), (1, 0.5), (0.5, 1), (2, 2)], "bulb")],
)
def test_sections_that_the_theory_cannot_treat_are_refused(points, message):
    with pytest.raises(InputError, match=message):
        slam.wagner(geometry.section(points), 1)
