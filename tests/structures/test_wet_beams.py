"""Added mass of beams against closed forms."""

import numpy as np
import pytest

from beams import BAR, MASS, TWINS, along_x
from evidence import closed_form
from helpers import (
    DENSITY,
    WATER,
    geometry,
    response,
    structure,
)


def test_a_submerged_pipe_has_the_frequency_ratio_of_its_masses():
    pipe = {"shape": "tube", "diameter": 0.5, "thickness": 0.02}
    dry = structure.beam(
        geometry.line([0, 0, -30], [20, 5, -24]), "steel", pipe, {"ends": "pinned"}
    )
    steel, water = DENSITY * (0.5**2 - 0.46**2), WATER * 0.5**2
    ratio = response.modes(structure.wet(dry), 2).frequency / response.modes(dry, 2).frequency
    assert ratio.values == closed_form(
        "structure.wet", "a submerged pipe: wet over dry frequency", "√(m/(m + mₐ))"
    ).approx([np.sqrt(steel / (steel + water))] * 2, rel=2e-4)


@pytest.mark.parametrize("build", TWINS)
def test_a_pinned_strip_carries_the_added_mass_of_plane_flow(build):
    """0.427 rho L w in the first mode, and rho pi L² w / 8 as a whole, by conformal mapping."""
    dry = build(along_x(3.2), "steel", BAR, {"ends": "pinned"}, 0.7, "euler_bernoulli")
    modes = response.modes(wet := structure.wet(dry), 6)
    upright = modes.frequency[np.abs(modes["shape"][..., 2]).max("point") > 0.5][0]
    assert upright == closed_form(
        "structure.wet", "a pinned strip: first frequency", "conformal mapping"
    ).approx(57.259 / np.sqrt(1 + 0.427 * WATER * 3.2 * 0.7 / MASS), rel=2e-3)
    assert wet.added_mass == pytest.approx(WATER * np.pi / 2 * 1.6**2 * 0.7, rel=2e-3)


def test_only_the_part_below_the_waterline_is_wet():
    pile = structure.beam(
        geometry.line([0, 0, -10], [0, 0, 7], 5), "steel", {"shape": "circle", "diameter": 2}
    )
    assert structure.wet(pile, waterline=0.3).added_mass == pytest.approx(WATER * np.pi * 10.3)
