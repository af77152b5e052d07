"""Shells and plates against series solutions and the usual obstacle course.

Square plates, for a Poisson's ratio of 0.3: deflection and moments from Timoshenko and
Woinowsky-Krieger (pinned) and Taylor and Govindjee, 2004 (clamped); frequencies from Leissa,
1973, and for the clamped plate their converged values.
"""

import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from evidence import closed_form, published
from helpers import (
    DENSITY,
    POISSON,
    YOUNG,
    disc_mesh,
    geometry,
    load,
    mapped_mesh,
    moved,
    response,
    rigidity,
    structure,
    warned,
)
from wavestrain import InputError
from wavestrain.kinds import StructureModel

# Deflection D/(p L^4), frequency parameters, and the largest von Mises moment over p L^2.
SQUARE = {
    "clamped": (0.00126532, [35.985, 73.394, 73.394, 108.22], 0.0513338 * np.sqrt(1 - 0.3 + 0.09)),
    "pinned": (0.00406235, [19.739, 49.348, 49.348, 78.957], 0.03248 * np.sqrt(3)),
}
SKEW = Rotation.from_euler("xyz", [25, -40, 70], degrees=True).as_matrix()


def square_errors(build, support, thickness, size=None, turn=None):
    mesh = moved(geometry.plate(1, 1, size), turn, (3, -2, 1))
    plate = build(mesh, "steel", thickness, {"edges": support})
    static = response.static(plate, load.uniform(mesh, 1))
    omega = 2 * np.pi * response.modes(plate, 4).frequency.values
    deflection, frequencies, moment = SQUARE[support]
    return np.abs([
        static.max_displacement.item() * rigidity(thickness) / deflection - 1,
        np.abs(omega * np.sqrt(DENSITY * thickness / rigidity(thickness)) / frequencies - 1).max(),
        static.max_von_mises.item() * thickness**2 / (6 * moment) - 1,
    ])  # fmt: skip


@pytest.mark.parametrize("build", [structure.shell, structure.plate])
@pytest.mark.parametrize("support", SQUARE)
@pytest.mark.parametrize("thickness", [1e-2, 1e-4])
def test_square_plates_in_a_skew_plane_do_not_lock(build, support, thickness):
    errors = square_errors(build, support, thickness, turn=SKEW)
    for error, name, bound in zip(
        errors, ("deflection", "frequencies", "stress"), (2e-4, 2e-4, 0.012), strict=True
    ):
        case = f"clamped and pinned squares, t/L = 1e-2 and 1e-4: {name}"
        assert error < closed_form("structure.shell", case, "series solutions").bound(bound)


def test_deflection_converges_at_fourth_order_and_stress_at_second():
    coarse, fine = (square_errors(structure.plate, "clamped", 0.01, 1 / n) for n in (8, 16))
    rates = np.log2(coarse / fine)
    assert rates[0] > 3.5 and rates[2] > 1.8


def test_stress_has_opposite_signs_on_the_two_faces():
    mesh = geometry.plate(1, 1)
    result = response.static(
        structure.shell(mesh, "steel", 0.01, {"edges": "pinned"}), load.uniform(mesh, 1e3)
    )
    centre = np.isclose(result.stress_position, [0.5, 0.5, 0]).all(axis=1)
    # The wet face, side +1, is in compression: 6 M / t², with M = 0.047886 p L².
    expected = -result.stress_side.values[centre, None] * [1, 1, 0] * 6 * 0.047886 * 1e3 / 1e-4
    assert result.stress.values[centre] == pytest.approx(expected, abs=1.5e4)


def test_a_clamped_disc_on_unstructured_triangles():
    mesh = disc_mesh(0.7, 14)
    result = response.static(
        structure.plate(mesh, "steel", 0.005, {"edges": "clamped"}), load.uniform(mesh, 100)
    )
    assert result.max_displacement == pytest.approx(100 * 0.7**4 / (64 * rigidity(0.005)), rel=3e-3)


def quarter_turn(v):
    return np.sin(np.pi / 2 * v), np.cos(np.pi / 2 * v)


def test_scordelis_lo_roof():
    """0.3024 by MacNeal and Harder (1985), with shear; thin-shell theory converges to 0.3006."""
    edge = np.radians(40)
    mesh = mapped_mesh(lambda u, v: (25 * u, 25 * np.sin(edge * v), 25 * np.cos(edge * v)), 16, 16)
    supports = {"u0": ["uy", "uz"], "u1": ["ux", "ry", "rz"], "v0": ["uy", "rx", "rz"]}
    roof = structure.shell(mesh, {"young": 4.32e8, "poisson": 0, "density": 1}, 0.25, supports)
    probe = {"edge": [25, 25 * np.sin(edge), 25 * np.cos(edge)]}
    sag = -response.static(
        roof, load.uniform(mesh, 90, direction=[0, 0, -1]), probe
    ).probe_displacement[0, 2]
    assert sag == pytest.approx(0.3006, rel=1e-3)  # without shear deformation
    assert sag == published(
        "structure.shell",
        "the Scordelis-Lo roof, 16 × 16 on a quarter",
        "MacNeal and Harder (1985)",
    ).approx(0.3024, rel=0.01)


def test_pinched_cylinder():
    """1.8248e-5, by Belytschko and others (1985)."""
    mesh = mapped_mesh(lambda u, v: (300 * u, *(300 * part for part in quarter_turn(v))), 40, 40)
    supports = {"u0": "uy uz", "u1": "ux ry rz", "v0": "uy rx rz", "v1": "uz rx ry"}
    shell = structure.shell(mesh, {"young": 3e6, "poisson": 0.3, "density": 1}, 3, supports)
    result = response.static(shell, load.point({"at": [300, 0, 300], "force": [0, 0, -0.25]}))
    assert result.max_displacement == published(
        "structure.shell",
        "the pinched cylinder, 40 × 40 on an eighth",
        "Belytschko and others (1985)",
    ).approx(1.8248e-5, rel=0.012)


def test_pinched_hemisphere():
    """With an 18° hole: 0.094, by MacNeal and Harder (1985)."""

    def place(u, v):
        return *(
            10 * np.cos(0.4 * np.pi * v) * part for part in quarter_turn(u)[::-1]
        ), 10 * np.sin(0.4 * np.pi * v)

    material, supports = (
        {"young": 6.825e7, "poisson": 0.3, "density": 1},
        {"u0": "uy rx rz", "u1": "ux ry rz"},
    )
    shell = structure.shell(mapped_mesh(place, 40, 40), material, 0.04, supports)
    forces = load.point(
        [{"at": [10, 0, 0], "force": [1, 0, 0]}, {"at": [0, 10, 0], "force": [0, -1, 0]}]
    )
    assert response.static(shell, forces, {"a": [10, 0, 0]}).probe_displacement[0, 0] == published(
        "structure.shell",
        "the pinched hemisphere, 40 × 40 on a quarter",
        "MacNeal and Harder (1985)",
    ).approx(0.094, rel=0.012)


@given(st.floats(5, 60), st.integers(1, 3), st.tuples(*[st.floats(-180, 180)] * 3))
def test_a_free_stiffened_panel_has_exactly_six_rigid_modes(deadrise, count, angles):
    tees = {"count": count, "height": 0.1, "flange_width": 0.06}
    mesh = geometry.prism(
        geometry.wedge(deadrise, 0.6), 1, 0.4, tees, {"positions": [0.3], "height": 0.15}
    )
    mesh = moved(mesh, Rotation.from_euler("xyz", angles, degrees=True).as_matrix(), (40, -7, 3))
    panel = structure.shell(mesh, "steel", 0.01)
    model = StructureModel.from_dataset(panel)
    scale = model.stiffness.diagonal() ** -0.5
    spectrum = np.linalg.eigvalsh(scale[:, None] * model.stiffness.toarray() * scale)
    assert np.count_nonzero(spectrum < 1e-11) == 6
    modes = response.modes(panel, 7)
    assert modes.rigid_modes == 6 and modes.frequency[6] > 1
    assert modes.effective_mass[:6].sum("mode").values == pytest.approx([panel.mass.item()] * 3)


@pytest.mark.parametrize("as_beam", [False, True])
def test_a_tee_on_plating_bends_as_the_composite_beam(as_beam):
    """A cantilever under a uniform load: q L⁴ / 8 E I plus shear, and M z / I at midspan."""
    length, width, t, web, flange = 6, 0.3, 0.012, (0.2, 0.01), (0.1, 0.016)
    if as_beam:
        mesh = geometry.plate(length, width, 0.075, {"count": 1, "shape": "line"})
        tee = {
            "height": web[0] + flange[1] / 2 - t / 2,
            "width": flange[0],
            "web_thickness": web[1],
            "flange_thickness": flange[1],
        }
        panel = structure.shell(mesh, "steel", t, {"x0": "clamped"}, {"shape": "tee", **tee})
        stem = (web[1], web[0] - flange[1] / 2 - t / 2, (web[0] - flange[1] / 2 + t / 2) / 2)
    else:
        mesh = geometry.plate(
            length, width, 0.075, {"count": 1, "height": web[0], "flange_width": flange[0]}
        )
        thickness = {"plating": t, "stiffeners": web[1], "stiffener_flanges": flange[1]}
        panel, stem = (
            structure.shell(mesh, "steel", thickness, {"x0": "clamped"}),
            (web[1], web[0], web[0] / 2),
        )
    b, h, z = np.array([(width, t, 0), stem, (*flange, web[0])]).T
    axis = (b * h) @ z / (b @ h)
    inertia, q = (b * h) @ (h**2 / 12 + (z - axis) ** 2), 1e4 * width
    result = response.static(panel, load.uniform(mesh, 1e4), {"tip": [length, width / 2, 0]})
    shear = q * length**2 / (2 * YOUNG / 2.6 * web[0] * web[1])
    assert result.probe_displacement[0, 2] == closed_form(
        "structure.shell", "a tee on plating: deflection", "composite beam theory"
    ).approx(q * length**4 / (8 * YOUNG * inertia) + shear, rel=5e-3)
    midspan = np.isclose(result.stress_position[:, 0], length / 2)
    expected = q * length**2 / 8 * (web[0] + flange[1] / 2 - axis) / inertia
    assert -result.stress.values[midspan, 0].min() == closed_form(
        "structure.shell", "a tee on plating: stress", "composite beam theory"
    ).approx(expected, rel=5e-3)
    assert panel.mass == pytest.approx(DENSITY * length * (b @ h))
    assert result.reaction_force.values[0] == pytest.approx([0, 0, -q * length], abs=0.01)


def test_a_fold_carries_moment_as_a_frame_does():
    """An L-shaped strip with a force at its tip: F a² (a / 3 + b) / E I, by Castigliano."""
    mesh = mapped_mesh(
        lambda u, v: (np.maximum(3 * u - 2, 0), 0.2 * v, np.minimum(3 * u, 2)), 12, 2
    )
    strip = structure.shell(
        mesh, {"young": YOUNG, "poisson": 0, "density": 1}, 0.01, {"u0": "clamped"}
    )
    tip = geometry.line([1, 0, 2], [1, 0.2, 2], 2)
    result = response.static(strip, load.line(tip, [0, 0, -5]), {"tip": [1, 0.1, 2]})
    assert -result.probe_displacement[0, 2] == pytest.approx(
        (1 / 3 + 2) / (YOUNG * 0.2e-6 / 12), rel=1e-4
    )


@pytest.mark.parametrize("build", [structure.plate, structure.navier_plate])
def test_plate_p1(build):
    """Navier's frequencies of a 10 x 2.33 m plate, 3 mm thick."""
    material = {"young": "209 GPa", "poisson": 0.3, "density": 7850}
    plate = build(geometry.plate(10, 2.33, 0.2), material, "3 mm", {"edges": "pinned"})
    assert response.modes(plate, 4).frequency.values == closed_form(
        "structure.plate", "10 × 2.33 m: frequencies", "Navier's series"
    ).approx([1.4289, 1.6497, 2.0176, 2.5327], rel=1e-4)


@pytest.mark.parametrize("build", [structure.shell, structure.plate, structure.navier_plate])
@pytest.mark.parametrize("along_y", [False, True])
def test_an_orthotropic_plate_has_hubers_frequency(build, along_y):
    e1, e2, g, nu, t, sides = 30e9, 8e9, 3e9, 0.25, 0.01, (1.5, 1.0)
    material = {
        "young": e1,
        "young_transverse": e2,
        "shear_modulus": g,
        "poisson": nu,
        "density": 1600,
    }
    material["direction"] = (SKEW @ np.eye(3)[int(along_y)]).tolist()
    plate = build(moved(geometry.plate(*sides, 0.1), SKEW), material, t, {"edges": "pinned"})
    k1, k2 = np.pi / np.array(sides[::-1] if along_y else sides)
    stiffness = (e1 * k1**4 + 2 * nu * e2 * k1**2 * k2**2 + e2 * k2**4) / (
        1 - nu**2 * e2 / e1
    ) + 4 * g * k1**2 * k2**2
    assert response.modes(plate, 1).first_frequency == closed_form(
        "structure.plate", "orthotropic: first frequency", "Huber's equation"
    ).approx(np.sqrt(stiffness * t**2 / 12 / 1600) / (2 * np.pi), rel=1e-4)


def test_the_navier_plate_meets_the_series_and_refuses_what_it_cannot_model():
    assert (
        square_errors(structure.navier_plate, "pinned", 0.01, 0.25, SKEW) < [1e-4, 1e-4, 3e-3]
    ).all()
    with pytest.raises(InputError, match="pinned along its whole rim"):
        structure.navier_plate(geometry.plate(1, 1), "steel", 0.01, {"edges": "clamped"})
    with pytest.raises(InputError, match="whole rectangle"):
        structure.navier_plate(disc_mesh(1, 3), "steel", 0.01)


def test_a_clamped_line_inside_a_plate_separates_its_two_sides():
    mesh = geometry.plate(1, 2, 0.0625, {"count": 1, "shape": "line", "name": "wall"})
    supports = {"edges": "clamped", "wall": "clamped"}
    mesh = mesh.assign_coords(cell_group=["plating", "a", "wall"])
    plate = structure.plate(mesh, "steel", 0.01, supports)
    values = np.where(np.arange(mesh.sizes["cell"]) < 256, 1.0, 0)
    one_side = load.uniform(mesh, 1).assign(pressure=lambda d: d.pressure.copy(data=values))
    result = response.static(plate, one_side)
    assert result.max_von_mises == pytest.approx(6e4 * SQUARE["clamped"][2], rel=0.012)
    assert (result.stress_envelope < 1e-6).sum() == result.sizes["stress_point"] // 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"supports": {"edge": "clamped"}},
            "supports.edge: the mesh has no group 'edge'. Did you mean 'edges'",
        ),
        ({"supports": {"edges": "fixed"}}, "Choose from: clamped, pinned"),
        (
            {"thickness": {"plating": 0.01}},
            "cells have no thickness.*add one of the groups stiffeners",
        ),
        ({"thickness": {"edges": 0.01}}, "holds only nodes"),
        ({"thickness": 12}, "as in '12 mm'"),
        ({"material": "steal"}, "Did you mean 'steel'"),
        ({"material": {"young": 210, "poisson": POISSON, "density": 1}}, "as in '210 GPa'"),
    ],
)
def test_bad_properties_are_refused(options, message):
    mesh = geometry.plate(1, 1, 0.5, {"count": 1, "height": 0.1})
    with pytest.raises(InputError, match=message):
        structure.shell(mesh, **{"material": "steel", "thickness": 0.01} | options)


def test_the_limits_of_each_model_are_named():
    assert "leaves out shear" in warned(structure.shell(geometry.plate(1, 1, 0.25), "steel", 0.15))
    with pytest.raises(InputError, match="must be flat"):
        structure.plate(geometry.plate(1, 1, 0.5, {"count": 1, "height": 0.1}), "steel", 0.01)
    with pytest.raises(InputError, match="line cells have no profile"):
        structure.shell(geometry.plate(1, 1, 0.5, {"count": 1, "shape": "line"}), "steel", 0.01)


@pytest.mark.slow
def test_a_killed_or_damaged_form_compilation_does_no_lasting_harm(tmp_path):
    code = "import wavestrain as w; w.steps.structure.beam(w.steps.geometry.line([0,0,0],[1,0,0]), 'steel', dict(shape='circle', diameter=1))"  # noqa: E501
    env = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], env=env, check=True)
    first, second = (tmp_path / "wavestrain/forms").iterdir()
    next(first.glob("*.cached")).unlink()
    next(second.glob("*.so")).write_text("damaged")
    assert subprocess.run([sys.executable, "-c", code], env=env).returncode == 0
