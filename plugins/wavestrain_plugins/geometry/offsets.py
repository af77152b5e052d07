"""Offsets files: a table of y and z, or PDSTRIP's section file."""

import re
from pathlib import Path

import numpy as np

from wavestrain import InputError, suggest
from wavestrain.tables import parse_number, read_table, read_text
from wavestrain.units import conversion

MAX_BYTES = 20_000_000
_COLUMNS = {
    "y": ("half_breadth", "halfbreadth", "half_beam", "half_width", "breadth", "offset"),
    "z": ("height", "waterline", "elevation"),
}
_PDSTRIP = re.compile(r"\s*\d+\s+\.?(t|f|true|false)\.?\s+[-+.\d]", re.I)

Station = tuple[str, float | None, np.ndarray]
"""A section's label, its x if that is known, and its points (point, 2)."""


def read_stations(path: Path, units: str) -> list[Station]:
    text = read_text(path, MAX_BYTES)
    return _pdstrip(path, text, units) if _PDSTRIP.match(text) else _table(path, units)


def read_offsets(path: Path, units: str, station: str | None, x: float | None) -> np.ndarray:
    """The points of the file's only section, or of the one at ``station`` or ``x``."""
    stations = read_stations(path, units)
    placed = [(at, points) for _, at, points in stations if at is not None]
    if station is not None and x is not None:
        raise InputError("give station or x, not both", "x")
    if x is not None:
        if not placed:
            raise InputError(f"{path} has no column x to choose a section by", "x")
        at, points = min(placed, key=lambda pair: abs(pair[0] - x))
        if abs(at - x) > 0.002 * np.ptp([at for at, _ in placed]) + 1e-6:
            raise InputError(
                f"{path} has no section at x = {x:g} m; the nearest is at {at:g} m", "x"
            )
        return points
    by_label = {label.lower(): points for label, _, points in stations}
    if station is not None:
        if _label(station).lower() not in by_label:
            listed = suggest("", by_label)
            raise InputError(f"{path} has no station '{station}'. {listed}", "station")
        return by_label[_label(station).lower()]
    if len(stations) > 1:
        span = f", or x: {placed[0][0]:g} to {placed[-1][0]:g} m" if placed else ""
        raise InputError(
            f"{path} holds {len(stations)} sections; choose one with station: "
            f"{stations[0][0]} to {stations[-1][0]}{span}"
        )
    return stations[0][2]


def _label(text: str) -> str:
    number = parse_number(text)
    return text.strip() if number is None else f"{number:g}"


def _table(path: Path, units: str) -> list[Station]:
    table = read_table(path)
    columns = table.locate(_COLUMNS)
    points = np.column_stack([table.numbers(columns[name], "m", units) for name in "yz"])
    named, along = table.find(["station", "section", "frame"]), table.find(["x"])
    x = None if along is None else table.numbers(along, "m", units)
    if named is not None:
        labels = np.array([_label(row[named]) for row in table.rows])
    elif x is not None:
        order = {value: str(i) for i, value in enumerate(dict.fromkeys(x), 1)}
        labels = np.array([order[value] for value in x])
    else:
        return [("1", None, points)]
    return [
        (str(label), None if x is None else float(x[labels == label][0]), points[labels == label])
        for label in dict.fromkeys(labels)
    ]


def _pdstrip(path: Path, text: str, units: str) -> list[Station]:
    lines = [(n, line.split()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    words = [(n, word) for n, line in lines[1:] for word in line]
    words.reverse()

    def take(count: int) -> np.ndarray:
        if not 0 <= count <= len(words):
            raise InputError(f"{path}:{lines[-1][0]}: the file ends inside a section")
        taken = [words.pop() for _ in range(count)]
        for line, word in taken:
            if parse_number(word) is None:
                raise InputError(f"{path}:{line}: found {word!r} where a number belongs")
        return np.array([parse_number(word) for _, word in taken])

    scale = conversion(units, "m")
    stations: list[Station] = []
    for number in range(1, int(lines[0][1][0]) + 1):
        line = words[-1][0] if words else lines[-1][0]
        x, count, gaps = take(3)
        if gaps or count < 2:
            raise InputError(f"{path}:{line}: a section must be one piece of two or more points")
        stations.append((str(number), x * scale, scale * take(2 * int(count)).reshape(2, -1).T))
    if not stations:
        raise InputError(f"{path} holds no sections")
    return stations
