"""Loads arrive whole. Expected resultants are integrated here from the load's own data."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evidence import closed_form
from helpers import (
    WORKFLOWS,
    as_mesh,
    cell_centres,
    geometry,
    load,
    mapped_mesh,
    moved,
    pressure_on,
    response,
    slam,
    sphere_mesh,
    structure,
    warned,
)
from wavestrain import InputError
from wavestrain.kinds import CellMesh

SECTIONS = {
    "wedge": {"deadrise": 8, "half_beam": 1.2},
    "circle": {"radius": 0.8},
    "section": {"file": WORKFLOWS / "data/three-faced-section.csv"},
}


def shell(mesh):
    return structure.shell(mesh, "steel", 0.005, {"ends": "clamped"})


def section_resultants(impact, length):
    points = impact.points.values
    pushing = np.cross([1, 0, 0], np.diff(points, axis=0)) * length
    arms = (points[1:] + points[:-1]) / 2 + [length / 2, 0, 0]
    return impact.pressure.values @ pushing, impact.pressure.values @ np.cross(arms, pushing)


@pytest.mark.parametrize("name", SECTIONS)
@pytest.mark.parametrize("cells", [4, 13])
def test_a_slam_keeps_force_moment_and_impulse_on_a_mesh_far_coarser_than_its_peak(name, cells):
    section = getattr(geometry, name)(**SECTIONS[name])
    girth = section.girth.item()
    tees = {"positions": [0.2 * girth], "height": 0.06 * girth, "flange_width": 0.04 * girth}
    mesh = geometry.prism(
        section,
        1.5,
        girth / cells,
        tees,
        {"positions": [0.4], "height": 0.08 * girth, "flange_width": 0.1},
    )
    impact = slam.wagner(section, 3, "composite", cells=150)
    result = response.transient(shell(mesh), impact, modes=4, time_step=impact.duration / 20)
    force, moment = section_resultants(impact, 1.5)
    assert force[:, 2] == pytest.approx(impact.force.values * 1.5 / 2)
    assert np.abs(result.force_after - force).max() < 1e-4 * force.max()
    assert np.abs(result.moment_after - moment).max() < 1e-4 * np.abs(moment).max()
    assert result.impulse_after.values == pytest.approx(
        np.trapezoid(force, impact.time, axis=0), rel=1e-4, abs=1e-6
    )
    assert max(result.force_error, result.moment_error, result.impulse_error) < closed_form(
        "response.transient",
        "a slam on 4 cells of girth: force, moment and impulse",
        "conservation",
    ).bound(1e-4)
    assert result.load_coverage == pytest.approx(1, abs=1e-4)


def test_direct_integration_keeps_the_impulse_of_a_pulse_shorter_than_its_step():
    mesh = geometry.plate(1, 1, 0.25)
    pulse = load.uniform(mesh, 1e5, [[0.0101, 0], [0.0102, 1], [0.0103, 0]])
    result = response.transient(shell(mesh), pulse, duration=0.02, method="direct", time_step=0.001)
    assert result.impulse_after.values == pytest.approx([0, 0, 10]) and result.max_displacement > 0


def test_a_whole_hull_is_loaded_on_both_sides():
    hull = mapped_mesh(lambda u, v: (2 * u - 5, 2 * v - 1, np.abs(2 * v - 1) * np.tan(0.3)), 3, 6)
    impact = slam.wagner(geometry.wedge("0.3 rad", 1), 2, cells=50)
    result = response.static(structure.shell(hull, "steel", 0.01, {"edges": "clamped"}), impact)
    assert result.force_after.values == pytest.approx(
        np.outer(2 * impact.force, [0, 0, 1]), abs=0.1
    )


@given(st.integers(2, 9), st.integers(2, 9), st.floats(0, 0.015), st.integers(0, 99))
def test_random_pressure_crosses_unlike_meshes_and_a_gap(along, across, gap, seed):
    source = mapped_mesh(lambda u, v: (2 * v**1.5, u, -gap), along, across)
    values = np.random.default_rng(seed).uniform(-1, 2, along * across)
    corners = source.points.values[source.cells.values]
    forces = np.outer(
        values * np.ptp(corners[..., 0], axis=1) * np.ptp(corners[..., 1], axis=1), [0, 0, 1]
    )
    panel = shell(geometry.plate(2, 1, 0.4, {"count": 1, "height": 0.08, "flange_width": 0.3}))
    result = response.static(panel, pressure_on(source, values))
    assert -result.reaction_force.values[0] == pytest.approx(forces.sum(axis=0), abs=1e-7)
    assert -result.reaction_moment.values[0] == pytest.approx(
        np.cross(cell_centres(source), forces).sum(axis=0), abs=1e-7
    )


def test_uniform_pressure_from_another_mesh_gives_the_same_stress_and_spares_the_flanges():
    mesh = geometry.plate(2, 1, 0.2, {"count": 2, "height": 0.02, "flange_width": 0.1})
    own, other = (
        response.static(shell(mesh), load.uniform(m, 1e3))
        for m in (mesh, moved(geometry.plate(2, 1, 0.37), shift=(0, 0, -0.005)))
    )
    assert np.abs(own.stress - other.stress).max() < 1e-7 * own.max_von_mises


def test_pressure_crosses_between_two_facetings_of_a_sphere():
    """Hydrostatic pressure gives Archimedes' buoyancy."""
    source = sphere_mesh(1, 900)
    body = structure.shell(sphere_mesh(1, 80, turn=1), "steel", 0.01)
    result = response.static(
        body, pressure_on(source, 1e4 * (2 - cell_centres(source)[:, 2])), inertia_relief=True
    )
    assert result.force_after.values == pytest.approx([0, 0, 1e4 * 4 / 3 * np.pi], abs=1e-3)
    assert np.abs(result.moment_after).max() < 1e-3 * 4e4 and result.load_coverage == pytest.approx(
        1
    )


def test_a_panel_within_a_larger_load_takes_its_share():
    result = response.static(
        shell(geometry.plate(1, 1, 0.3)),
        load.uniform(moved(geometry.plate(4, 2, 0.7), shift=(-1, -0.4, 0)), 8),
    )
    assert result.force_after[2] == pytest.approx(8) and result.load_coverage == pytest.approx(
        1 / 8
    )
    assert "87.5% of the load lies beyond" in warned(result)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"shift": (0, 0, 0.25)}, "they are 0.25 m apart"),
        ({"shift": (5, 0, 0)}, "they are 4 m apart"),
        (
            {"shift": (0.3, 0, 0)},
            "only 70% of the load lies on the structure.*reaches 0.3 m beyond it",
        ),
        ({"scale": 1000}, "the load measures 1414 m across and the structure 1.414 m.*millimetres"),
        ({"scale": 0.001}, "millimetres"),
    ],
)
def test_meshes_that_do_not_overlap_are_refused_with_the_distance(change, message):
    mesh = geometry.plate(1, 1, 0.1)
    with pytest.raises(InputError, match=message):
        response.static(shell(mesh), load.uniform(moved(mesh, **change), 1))


@pytest.mark.parametrize("change", [{"shift": (0, 0, 0.5)}, {"scale": 1000}, {"shift": (0, 3, 0)}])
def test_a_misplaced_hull_is_refused_under_a_sections_load(change):
    wedge = geometry.wedge(20, 1)
    hull = structure.shell(
        moved(geometry.prism(wedge, 1, 0.2), **change), "steel", 0.05, {"ends": "clamped"}
    )
    with pytest.raises(InputError, match="m apart"):
        response.transient(hull, slam.wagner(wedge, 1, cells=20))


def test_a_beam_that_only_touches_the_section_is_refused():
    bar = {"shape": "rectangle", "height": 0.2, "width": 0.02}
    beam = structure.beam(
        geometry.line([0, 0, 0], [0, 1, 0]), "steel", bar, {"ends": "pinned"}, 0.5
    )
    with pytest.raises(InputError, match=r"reaches 0\.9\d* m beyond it.*load\.unroll"):
        response.static(beam, slam.wagner(geometry.wedge(20, 1), 1, cells=20))


def test_a_gap_and_a_partial_overlap_can_be_allowed():
    mesh = geometry.plate(1, 1, 0.1)
    pressure = load.uniform(moved(mesh, shift=(0.3, 0, -0.25)), 10)
    result = response.static(shell(mesh), pressure, max_gap=0.3, partial_overlap=True)
    assert result.force_after[2] == pytest.approx(7) and result.load_gap == pytest.approx(0.25)


def test_an_unrolled_section_loads_a_flat_plate():
    impact = slam.wagner(geometry.wedge(60, 1), 2, cells=40)
    result = response.static(shell(geometry.plate(3, 1.5, 0.4)), load.unroll(impact, start=0.5))
    assert result.force_after[-1, 2] == pytest.approx(
        3 * 0.05 * impact.pressure[-1, 10:].sum().item()
    )


def test_parts_that_meet_at_one_node_are_a_mechanism():
    points = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [2, 0, 0.0], [2, 1, 0]])
    mesh = as_mesh(
        CellMesh(points, np.array([[0, 1, 2], [1, 3, 4]]), {}, {"ends": np.array([0, 2])})
    )
    with pytest.raises(InputError, match=r"mechanism: the part at \(2, "):
        response.modes(shell(mesh))
