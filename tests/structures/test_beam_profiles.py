"""Cross-sections of beams against closed forms, and the ones that are refused."""

import numpy as np
import pytest

from beams import BAR, along_x
from helpers import (
    DENSITY,
    YOUNG,
    load,
    response,
    structure,
)
from wavestrain import InputError


def test_a_tapered_tube_takes_its_dimensions_from_stations():
    stations = [{"at": 0, "diameter": 0.4}, {"at": 5, "diameter": 0.2}]
    beam = structure.beam(
        along_x(5, 6),
        "steel",
        {"shape": "circle", "stations": stations},
        {"start": "clamped"},
        theory="euler_bernoulli",
    )
    result = response.static(beam, load.point({"at": [5, 0, 0], "force": [0, 600, 800]}))
    # A conical cantilever: 64 F L³ / (3 π E d_root³ d_tip).
    assert result.max_displacement == pytest.approx(
        64e3 * 125 / (3 * np.pi * YOUNG * 0.4**3 * 0.2), rel=1e-4
    )


@pytest.mark.parametrize(
    ("profile", "parts"),
    [
        (
            {
                "shape": "I",
                "height": 0.3,
                "width": 0.15,
                "web_thickness": 0.008,
                "flange_thickness": 0.012,
            },
            [(0.15, 0.012), (0.008, 0.276), (0.15, 0.012)],
        ),
        (
            {"shape": "box", "height": 0.3, "width": 0.2, "thickness": 0.01},
            [(0.2, 0.01), (0.02, 0.28), (0.2, 0.01)],
        ),
        ({**BAR, "plating": {"width": 0.7, "thickness": 0.015}}, [(0.7, 0.015), (0.015, 0.25)]),
        (
            {
                "shape": "tee",
                "height": 0.2,
                "width": 0.1,
                "web_thickness": 0.01,
                "flange_thickness": 0.02,
                "plating": {"width": 0.5, "thickness": 0.01},
            },
            [(0.5, 0.01), (0.01, 0.18), (0.1, 0.02)],
        ),
    ],
)
def test_profiles_against_a_stack_of_rectangles(profile, parts):
    b, h = np.array(parts).T
    z = np.cumsum(h) - h / 2
    axis = (b * h) @ z / (b @ h)
    inertia = (b * h) @ (h**2 / 12 + (z - axis) ** 2)
    beam = structure.beam(
        mesh := along_x(8, 2), "steel", profile, {"ends": "pinned"}, 1, "euler_bernoulli"
    )
    result = response.static(beam, load.uniform(mesh, 1e3))
    assert beam.mass == pytest.approx(8 * DENSITY * (b @ h))
    assert result.max_displacement == pytest.approx(5e3 * 8**4 / (384 * YOUNG * inertia))
    assert result.max_von_mises == pytest.approx(8e3 * (h.sum() - axis) / inertia)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ({"shape": "tube", "diameter": 1}, "needs thickness"),
        ({"shape": "tube", "diameter": 1, "thickness": 0.6}, "at most half the diameter"),
        ({**BAR, "diameter": 1}, "a rectangle profile has no diameter"),
        (
            {"shape": "circle", "stations": [{"at": 0, "diameter": 1}, {"at": 1, "diameter": 2}]},
            "but the member from 0 to 5 m",
        ),
    ],
)
def test_bad_profiles_are_refused(profile, message):
    with pytest.raises(InputError, match=message):
        structure.beam(along_x(5), "steel", profile)
