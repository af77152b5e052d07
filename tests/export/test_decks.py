"""Exported decks, checked by running CalculiX on them."""

import numpy as np
import pytest

from calculix import run_calculix
from evidence import other_solver
from helpers import WORKFLOWS, export, geometry, load, response, slam, structure
from wavestrain import InputError


def written(table, path):
    path.write_bytes(table.text.values.tobytes())
    return path


def test_a_stiffened_panel_agrees_with_calculix(tmp_path):
    mesh = geometry.plate(
        1.5, 1.2, 0.05, {"positions": [0.35, 0.8], "height": 0.08, "flange_width": 0.04}
    )
    panel = structure.shell(
        mesh, "steel", {"plating": 0.006, "stiffeners": 0.005}, {"edges": "clamped"}
    )
    pressure = load.uniform(mesh, 1e4)
    moved, frequencies = run_calculix(
        written(export.deck(panel, pressure, modes=5), tmp_path / "deck.inp")
    )
    ours, theirs = (
        response.static(panel, pressure),
        np.array([moved[i + 1] for i in range(mesh.sizes["point"])]),
    )
    assert np.abs(ours.displacement.values - theirs).max() / theirs.max() < other_solver(
        "structure.shell", "a stiffened panel, 50 mm cells: deflection", "CalculiX, S8R"
    ).bound(0.02)
    assert response.modes(panel, 5).frequency.values == other_solver(
        "structure.shell", "a stiffened panel, 50 mm cells: frequencies", "CalculiX, S8R"
    ).approx(frequencies, rel=0.02)


def test_cards_follow_the_users_numbers_normals_and_units(tmp_path):
    text = (WORKFLOWS / "data/hatch-panel.inp").read_text()
    text = text.replace("166, 1071, 1072, 1085, 1084", "166, 1071, 1084, 1085, 1072")
    (model := tmp_path / "model.inp").write_text(text)
    mesh = geometry.read(model, "mm")
    assert list(mesh.cell_id[mesh.flipped]) == [166]
    cards = export.loads(
        mesh, load.uniform(geometry.plate(1.2, 0.9, 0.25), 2e4), pressure_units="MPa"
    )
    lines = cards.text.values.tobytes().decode().splitlines()
    assert {"165, P, -2.000000000e-02", "166, P, 2.000000000e-02"} <= set(lines) and len(
        lines
    ) == 144 + 5


def test_a_nastran_deck_reads_back_with_the_instant_asked_for(tmp_path):
    wedge = geometry.wedge(20, 1)
    mesh, impact = (
        geometry.prism(wedge, 1, 0.05, frames={"count": 1, "height": 0.1}),
        slam.wagner(wedge, 3),
    )
    deck = export.deck(
        structure.shell(mesh, "steel", 0.01, {"keel": "pinned"}), impact, "nastran", time=0.03
    )
    back = geometry.read(written(deck, tmp_path / "deck.bdf"))
    assert (
        back.points.values == pytest.approx(mesh.points.values, abs=1e-8)
        and (back.cells == mesh.cells).all()
    )
    assert back.node_group_size.values.tolist() == [
        mesh.node_group_size.sel(node_group="keel").item()
    ]
    cards = [
        line
        for line in (tmp_path / "deck.bdf").read_text().splitlines()
        if line.startswith("PLOAD4*")
    ]
    area = 0.05 * 1 / 22  # of an element, seen from below
    force = -sum(float(line[40:56]) for line in cards) * area
    assert force == pytest.approx(np.interp(0.03, impact.time, impact.force) / 2, rel=1e-6)
    assert deck.moment_error < 2e-3


def test_a_model_that_a_deck_cannot_hold_is_refused():
    mesh = geometry.plate(1, 1, 0.5)
    with pytest.raises(InputError, match=r"export\.loads writes the pressure alone"):
        export.deck(structure.shell(mesh, "steel", 0.01, masses={"x0": 1}), load.uniform(mesh, 1))
