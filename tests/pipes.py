"""The risers of Katifeoglou (2016), filled with gas."""

from functools import cache

from wavestrain import steps

OUTER, INNER, AREA, INERTIA, WEIGHT = 0.429, 0.385, 0.0281298, 5.84161e-4, 927.404
CASES = {
    "A": (2400, 209e9, 1800, {"top_tension": 1860e3}),
    "B": (468, 207e9, 350, {"top_tension": 410e3, "seabed": "none"}),
    "C": (2024, 207e9, 1800, {"top_tension": 1860e3, "seabed": "none"}),
    "straight": (100, 207e9, 60, {"top_tension": 200e3, "seabed": "none"}),
}


def steel(young=207e9):
    return {"young": young, "poisson": 0.3, "density": 7800}


def hung(case, **changes):
    length, young, depth, options = CASES[case]
    water = {"depth": depth, "gravity": 0 if case == "straight" else 9.81}
    given = {"length": length, "outer_diameter": OUTER, "inner_diameter": INNER, "water": water}
    given |= {"material": steel(young), "contents_density": 200} | options | changes
    if "span" in changes:
        del given["top_tension"]
    return steps.riser.static(**given)


riser = cache(hung)
