"""Von Kármán plates, against Levy (1942), a strip in closed form, and conservation."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from evidence import closed_form, published
from helpers import YOUNG, geometry, load, moved, response, rigidity, slam, structure, warned

LEVY = {17.79: 0.237, 38.3: 0.471, 95.0: 0.912, 184.0: 1.323, 402.0: 1.902}


def test_levys_clamped_square_in_a_skew_plane():
    mesh = moved(
        geometry.plate(1, 1, size=1 / 16),
        Rotation.from_rotvec([0.3, -0.5, 0.8]).as_matrix(),
        [3, 1, -2],
    )
    plate = structure.plate(
        mesh,
        {"base": "steel", "poisson": 0.316},
        0.002,
        {"edges": "clamped"},
        large_deflection=True,
    )
    found = response.static(plate, load.uniform(mesh, YOUNG * 0.002**4, list(enumerate(LEVY))))
    assert found.largest_displacement.values / 0.002 == published(
        "response.static",
        "large deflection of a clamped square, in thicknesses",
        "Levy (1942), as others quote him",
    ).approx(list(LEVY.values()), rel=0.03)
    forces = np.linalg.norm(found.reaction_force.values[:, 0], axis=1)
    assert forces == pytest.approx(np.array(list(LEVY)) * YOUNG * 0.002**4, rel=1e-6)
    assert "Large deflection" not in warned(found)


def test_a_long_strip_against_timoshenkos_closed_form():
    """Pinned, immovable edges: Theory of Plates and Shells, section 2."""
    pressure, span, t = 1e5, 1, 0.008

    def mismatch(u):
        ratio = (
            135 / 16 * np.tanh(u) / u**9
            + 27 / 16 * np.tanh(u) ** 2 / u**8
            - 135 / 16 / u**8
            + 9 / 8 / u**6
        )
        return ratio - (YOUNG / 0.91 / pressure) ** 2 * (t / span) ** 8

    u, mesh = brentq(mismatch, 1, 50), geometry.plate(span, 0.1, size=0.025)
    sides = ["uy", "rx"]
    held = {"ends": "pinned", "y0": sides, "y1": sides}
    plate = structure.shell(mesh, "steel", t, held, large_deflection=True)
    found = response.static(plate, load.uniform(mesh, pressure))
    deflection = pressure * span**4 / (16 * u**4 * rigidity(t)) * (1 / np.cosh(u) - 1 + u**2 / 2)
    membrane = 4 * u**2 * rigidity(t) / (t * span**2)
    bending = 1.5 * pressure * (span / t / u) ** 2 * (1 - 1 / np.cosh(u))
    assert found.max_displacement == closed_form(
        "response.static", "large deflection of a long strip", "Timoshenko and Woinowsky-Krieger"
    ).approx(deflection, rel=1e-3)
    middle = np.abs(found.stress_position.values[:, 0] - 0.5) < 1e-6
    faces = [
        found.stress.values[middle & (found.stress_side.values == s), 0].mean() for s in (1, -1)
    ]
    assert sorted(faces) == pytest.approx(
        [membrane - bending, membrane + bending], abs=0.002 * bending
    )


@pytest.mark.slow
def test_a_sudden_load_keeps_its_energy():
    """At the top of the first swing the load's work is all strain energy, as along the static
    path."""
    mesh, probes = geometry.plate(1, 0.1, size=0.05), {"middle": [0.5, 0.05, 0]}
    held = {"ends": "pinned", "y0": ["uy", "rx"], "y1": ["uy", "rx"]}
    plate = structure.shell(mesh, "steel", 0.008, held, large_deflection=True)
    pressure, linear = 2500, 5 * 2500 / (384 * rigidity(0.008) * 0.008)
    found = response.transient(plate, load.uniform(mesh, pressure), probes, duration=0.3)
    # One mode: w + 3 w³ = linear at rest, so w/2 + 3 w³/4 = linear at the top, in thicknesses.
    top = brentq(lambda w: w / 2 + 3 * w**3 / 4 - linear, 0, 5) * 0.008
    swings = found.probe_displacement.values[:, 0, 2]
    assert [part.max() for part in np.array_split(swings, 3)] == pytest.approx([top] * 3, rel=0.02)
    assert top < 0.85 * 2 * linear * 0.008


def test_a_light_slam_is_linear_and_a_hard_one_is_relieved():
    wedge = geometry.wedge(15, 0.4)
    mesh = geometry.prism(wedge, 0.6, size=0.075)
    twins = [
        structure.shell(mesh, "steel", 0.003, {"edges": "clamped"}, large_deflection=each)
        for each in (True, False)
    ]
    ratios = []
    for speed in (0.3, 6):
        found = [
            response.transient(each, slam.wagner(wedge, speed), damping=0.02, method="direct")
            for each in twins
        ]
        ratios.append(found[0].max_displacement / found[1].max_displacement)
    assert ratios[0] == pytest.approx(1, abs=1e-3) and ratios[1] < 0.7
    assert "large_deflection" in warned(found[1])


def test_edges_that_slide_hold_less():
    mesh = geometry.plate(1, 0.8, size=0.1)
    plates = [
        structure.plate(mesh, "steel", 0.004, {"edges": held}, large_deflection=large)
        for held, large in (("pinned", True), (["uz"], True), ("pinned", False))
    ]
    found = [response.static(plate, load.uniform(mesh, 5e3)).max_displacement for plate in plates]
    assert found[0] < 0.8 * found[1] < 0.7 * found[2]
