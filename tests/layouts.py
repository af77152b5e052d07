"""The reference tables for bodies of revolution, and their layouts."""

import csv
from pathlib import Path

import numpy as np
from ruamel.yaml import YAML

from helpers import WORKFLOWS

UNIT = {"density": 1, "gravity": 1}


def table(name):
    """Rows by column name, as numbers where they are, and without their empty cells."""
    with (Path(__file__).parent / "data" / f"{name}.csv").open() as file:
        return [{k: _number(v) for k, v in row.items() if v} for row in csv.DictReader(file)]


def _number(text):
    try:
        return float(text)
    except ValueError:
        return text


def grouped(rows, *keys):
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row.get(key) for key in keys), []).append(row)
    return groups


def column(rows, name):
    return np.array([row.get(name, 0) for row in rows])


def polar(rows, size, phase):
    return column(rows, size) * np.exp(1j * np.radians(column(rows, phase)))


def stepped(row):
    draft, top, step = (row.get(k) for k in ("draft_over_b", "b1_over_b", "step_depth_over_b"))
    if top is None:
        return [{"radius": 1, "draft": draft}]
    return [{"profile": [(top, 0), (top, -step), (1, -step), (1, -draft), (0, -draft)]}]


def example_layout(case):
    """The bodies and the water of one of the ten layouts, from its example."""
    workflow = YAML(typ="safe").load(WORKFLOWS / f"array-{case.lower()}.yaml")
    return workflow["steps"]["peaks"]["bodies"], workflow["water"]


def array_of(case):
    """Body 1 has the largest x and y."""
    radius, depth, draft, x, y = {
        "A2": (10, 20, None, 25, 0),
        "A3": (10, 400, None, 69.28, 40),
        "A4": (10, 150, None, 35, 35),
        "T2a": (10, 100, 5, 25, 0),
        "T2b": (10, 40, 20, 20, 0),
        "T4a": (10, 40, 20, 20, 20),
        "T4b": (12.5, 200, 37.5, 62.5, 31.25),
    }[case]
    places = (
        [(x, 0), (0, y), (0, -y)]
        if case == "A3"
        else dict.fromkeys([(x, y), (-x, y), (x, -y), (-x, -y)])
    )
    bodies = [
        {"x": a / radius, "y": b / radius, "radius": 1, "draft": draft and draft / radius}
        for a, b in places
    ]
    return bodies, UNIT | {"depth": depth / radius}
