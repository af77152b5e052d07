"""Every load runs into every structure and each response that suits it; `check` refuses the rest.

The structure is a small plate or beam laid where the load is largest.
"""

import numpy as np
import pytest
from ruamel.yaml import YAML

from every_step import ENTRIES, WATER, arguments, result, step_of
from helpers import cli, geometry, moved, program, response, structure
from wavestrain import kinds
from wavestrain.plugin.registry import installed

LOAD_KINDS = {"pressure", "line_load", "point_load", "load_sum"}
SLOW = ("viscous", "entry", "third", "front", "breaker", "morison", "fall", "similarity", "both")
LOADS = [
    pytest.param(key, marks=[pytest.mark.slow] * (key in SLOW))
    for key in ENTRIES
    if LOAD_KINDS & set(step_of(key).kinds)
]
SUITED = {
    "static": ["static", "transient"],
    "transient": ["static", "transient"],
    "harmonic": ["harmonic"],
}


def form_of(load):
    return "transient" if "time" in load.dims else "harmonic" if "omega" in load.dims else "static"


def hot_spot(load):
    """Its place, the direction of the force there, a direction across that, and a size."""
    part = kinds.split_loads(load)[0]
    name = {"point_load": "point_force"}.get(part.kind, part.kind)
    place = "point" if part.kind == "point_load" else "cell"
    values = abs(part[name])
    i = int(values.sum([dim for dim in values.dims if dim != place]).argmax(place))
    nodes = [i] if place == "point" else [n for n in part.cells.values[i] if n >= 0]
    corners = part.points.values[nodes]
    along = corners[1] - corners[0] if place == "cell" else np.array([0, 0.2, 0])
    if part.kind != "pressure":
        normal = np.linalg.svd([along])[2][1:]
        forces = values.isel({place: i}).values.reshape(-1, 3).max(axis=0)
        normal = normal.T @ normal @ (forces if forces.any() else [1, 0, 0])  # inertia alone
    elif len(corners) == 2:
        normal = np.cross(along, [1, 0, 0])
    else:
        normal = np.cross(corners[2] - corners[0], corners[-1] - corners[1])
    normal /= np.linalg.norm(normal)
    along = along - along @ normal * normal
    return corners.mean(axis=0), normal, along / np.linalg.norm(along), np.linalg.norm(along)


def structures(load):
    centre, normal, along, size = hot_spot(load)
    size, turn = max(size, 0.05), np.column_stack([along, np.cross(-normal, along), -normal])
    sheet = moved(geometry.plate(size, size, size / 2), turn, centre - turn @ [size, size, 0] / 2)
    line = geometry.line(centre - along * size / 2, centre + along * size / 2, 2)
    skin = {"material": "steel", "thickness": size / 50, "supports": {"edges": "pinned"}}
    bar = {"material": "steel", "profile": {"shape": "circle", "diameter": size / 10}}
    bar |= {"supports": {"ends": "clamped"}, "loaded_width": size, "height_direction": -normal}
    made = {
        "plate": structure.plate(sheet, **skin),
        "shell": structure.shell(sheet, **skin),
        "navier_plate": structure.navier_plate(sheet, **skin, terms=3),
        "beam": structure.beam(line, **bar),
        "modal_beam": structure.modal_beam(line, **bar, terms=4),
    }
    made["wet"] = structure.wet(made["beam"])
    made["ballast"] = structure.ballast(made["plate"], 2 * made["plate"].mass.item())
    assert {f"structure.{name}" for name in made} == {
        name for name, step in installed().steps.items() if "structure" in step.kinds
    }
    return made, size


@pytest.mark.parametrize("key", LOADS)
def test_a_load_runs_into_every_structure(key):
    if key == "viscous":
        program("interFoam")
    load, faults = result(key), []
    assert step_of(key).form(ENTRIES[key]) in (None, form_of(load))
    made, size = structures(load)
    for name, model in made.items():
        for method in SUITED[form_of(load)]:
            options = {"max_gap": size / 2, "partial_overlap": True}
            if method == "transient":
                end = load.time[-1].item() if "time" in load.dims else 0.01
                options |= {"modes": 2, "duration": end, "time_step": end / 50}
            try:
                assert getattr(response, method)(model, load, **options).max_displacement > 0
            except Exception as error:
                faults.append(f"{name}, {method}: {error!r:.200}")
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    ("load", "method", "message"),
    [
        ("wagner", "harmonic", "'wagner' is transient, but response.harmonic takes a harmonic"),
        ("head", "harmonic", "use response.static or response.transient"),
        ("raos", "transient", "use response.harmonic"),
        ("linearised", "static", "'linearised' is harmonic"),
        ("panels", "static", "makes a hydro, but a pressure or line_load"),
    ],
)
def test_check_refuses_a_load_that_does_not_suit_the_response(load, method, message, tmp_path):
    steps = {key: entry for key, entry in ENTRIES.items() if "openfoam" not in entry["use"]}
    for key in [key for key in steps if "file" in steps[key]]:
        steps[key] = steps[key] | {"file": str(arguments(key)["file"])}
    steps = {key: entry for key, entry in steps.items() if not entry["use"].startswith("surf.")}
    steps["pair"] = {"use": f"response.{method}", "structure": "plate", "load": load}
    YAML(typ="safe").dump({"water": WATER, "steps": steps}, tmp_path / "w.yaml")
    checked = cli("check", tmp_path / "w.yaml")
    assert checked.exit_code == 2 and message in " ".join(checked.stderr.split())
    assert "pair.load" in checked.stderr
