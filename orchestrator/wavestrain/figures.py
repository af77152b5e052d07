"""Figures for the report, as Plotly's plain data. Values go in as SI and are scaled here."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from wavestrain.kinds import CellMesh
from wavestrain.units import prefixed, readable

__all__ = ["Axis", "Figure", "animation", "bars", "heatmap", "lines", "mesh_view"]

MAX_LINE_POINTS = 4000
MAX_MAP_SIDE = 300
MAX_TRIANGLES = 40_000

Axis = tuple[str, str]
"""A label and its SI unit, such as ``("time", "s")``."""


@dataclass(frozen=True)
class Figure:
    """A ``plot``, which is a Plotly figure or its dict, under a ``title`` in plain text."""

    title: str
    plot: Any
    caption: str = ""


def lines(
    title: str,
    x: np.ndarray | Mapping[str, np.ndarray],
    series: Mapping[str, np.ndarray],
    x_axis: Axis,
    y_axis: Axis,
    *,
    caption: str = "",
    equal: bool = False,
    markers: bool = False,
) -> Figure:
    """Curves against one ``x``, or each its own. Long ones are thinned, but keep their peaks."""
    if not isinstance(x, Mapping) and len(x) == 1:  # one point makes no curve
        at = f"{x_axis[0].capitalize()}: {readable(float(x[0]), x_axis[1])}. {caption}".strip()
        return bars(title, {name: y[0] for name, y in series.items()}, y_axis, caption=at)
    along = x if isinstance(x, Mapping) else dict.fromkeys(series, x)
    x_scale, x_title = _scale(np.concatenate(list(along.values())), x_axis)
    y_scale, y_title = _scale(np.concatenate(list(series.values())), y_axis)
    if equal:
        x_scale, x_title, y_scale, y_title = 1, _title(*x_axis), 1, _title(*y_axis)
    traces = []
    for name, y in series.items():
        kept = _extremes(np.asarray(y))
        traces.append(
            {
                "type": "scatter",
                "mode": "lines+markers" if markers or len(y) == 1 else "lines",
                "name": escape(name, quote=False),
                "x": _packed(np.asarray(along[name])[kept] / x_scale),
                "y": _packed(np.asarray(y)[kept] / y_scale),
            }
        )
    layout = {
        "xaxis": {"title": x_title},
        "yaxis": {"title": y_title, "exponentformat": "power"}
        | ({"scaleanchor": "x"} if equal else {}),
        "showlegend": len(series) > 1,
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom"},
    }
    return Figure(title, {"data": traces, "layout": layout}, caption)


def bars(title: str, values: Mapping[str, float], axis: Axis, *, caption: str = "") -> Figure:
    heights = np.array(list(values.values()), dtype=float)
    scale, label = _scale(heights, axis)
    trace = {
        "type": "bar",
        "x": [escape(name, quote=False) for name in values],
        "y": _packed(heights / scale),
        "text": [f"{height / scale:.4g}" for height in heights],
    }
    layout = {"xaxis": {"type": "category"}, "yaxis": {"title": label}}
    return Figure(title, {"data": [trace], "layout": layout}, caption)


def animation(
    title: str,
    frames: Mapping[str, Mapping[str, tuple[np.ndarray, np.ndarray]]],
    x_axis: Axis,
    y_axis: Axis,
    *,
    caption: str = "",
) -> Figure:
    """Curves (x, y) by name, to one scale, in labelled ``frames``. It opens at the last."""
    plots = []
    for curves in frames.values():
        x, y = ({name: xy[i] for name, xy in curves.items()} for i in (0, 1))
        plots.append(lines(title, x, y, x_axis, y_axis, equal=True).plot)
    layout = plots[-1]["layout"]
    for i, axis in enumerate(("xaxis", "yaxis")):
        values = np.concatenate([xy[i] for curves in frames.values() for xy in curves.values()])
        layout[axis] |= {"range": [float(values.min()), float(values.max())], "constrain": "domain"}
    at_once = {
        "mode": "immediate",
        "frame": {"duration": 80, "redraw": False},
        "transition": {"duration": 0},
    }
    steps = [
        {"label": escape(label, quote=False), "method": "animate", "args": [[str(i)], at_once]}
        for i, label in enumerate(frames)
    ]
    below = {"y": -0.2, "yanchor": "top", "xanchor": "left"}
    play = {"label": "Play", "method": "animate", "args": [None, at_once]}
    layout["updatemenus"] = [below | {"type": "buttons", "x": 0, "buttons": [play]}]
    layout["sliders"] = [
        below
        | {
            "x": 0.16,
            "len": 0.84,
            "active": len(steps) - 1,
            "steps": steps,
            "currentvalue": {"visible": False},
        }
    ]
    stills = [{"name": str(i), "data": plot["data"]} for i, plot in enumerate(plots)]
    return Figure(title, {"data": plots[-1]["data"], "layout": layout, "frames": stills}, caption)


def heatmap(
    title: str,
    x: np.ndarray,
    y: np.ndarray,
    values: np.ndarray,
    axes: tuple[Axis, Axis, Axis],
    *,
    caption: str = "",
    equal: bool = False,
) -> Figure:
    """``values`` (x, y) in colour. A large map shows the highest value of each block."""
    starts = [np.arange(0, len(along), -(-len(along) // MAX_MAP_SIDE)) for along in (x, y)]
    values = np.maximum.reduceat(np.maximum.reduceat(values, starts[0], 0), starts[1], 1)
    x, y = x[starts[0]], y[starts[1]]
    (xs, x_title), (ys, y_title), (zs, z_title) = map(_scale, (x, y, values), axes)
    trace = {
        "type": "heatmap",
        "x": _packed(x / xs),
        "y": _packed(y / ys),
        "z": _packed(values.T / zs),
        "colorscale": "Viridis",
        "colorbar": _colorbar(z_title),
    }
    layout: dict[str, Any] = {"xaxis": {"title": x_title}, "yaxis": {"title": y_title}}
    if equal:
        layout["xaxis"] |= {"constrain": "domain"}
        layout["yaxis"] |= {"scaleanchor": "x", "scaleratio": ys / xs, "constrain": "domain"}
    return Figure(title, {"data": [trace], "layout": layout}, caption)


def mesh_view(
    title: str,
    mesh: CellMesh,
    values: np.ndarray | None = None,
    axis: Axis = ("", "1"),
    *,
    caption: str = "",
) -> Figure:
    """A rotatable view of ``mesh``: its cells, or ``values`` at its points in colour."""
    points, (triangles, _), segments = mesh.points, mesh.triangles(), mesh.cells[mesh.is_line, :2]
    coarse = len(triangles) > MAX_TRIANGLES
    if coarse:
        points, values, merged = _clustered(points, triangles, values)
        triangles, segments = _distinct(merged[triangles]), _distinct(merged[segments])
        caption += " Drawn on a coarser mesh that keeps the highest values."
    colours: dict[str, Any] = {"color": "#9db7cc"}
    if values is not None:
        scale, label = _scale(values, axis)
        values = values / scale
        colours = {"colorscale": "Viridis", "cmin": min(0.0, float(values.min()))}
        colours |= {"cmax": float(values.max()), "colorbar": _colorbar(label)}
    traces = []
    if len(triangles):
        surface = {
            "type": "mesh3d",
            "flatshading": True,
            "lighting": {"ambient": 0.8, "specular": 0},
        }
        surface |= _columns("xyz", points) | _columns("ijk", triangles) | colours
        traces.append(surface if values is None else surface | {"intensity": _packed(values)})
        if values is None and not coarse:
            traces.append(_strokes(points, _edges(mesh), {"color": "#2c4257", "width": 1}))
    if len(segments):
        style = colours | {"width": 8, "color": "#c2571a"}
        if values is not None:
            along = values[segments[:, [0, 1, 1]]].ravel()
            style |= {"color": _packed(along), "showscale": not len(triangles)}
        traces.append(_strokes(points, segments, style))
    return Figure(title, {"data": traces, "layout": {"scene": _scene(points)}}, caption.strip())


def _scene(points: np.ndarray) -> dict[str, Any]:
    """True proportions, with some room in any direction that the mesh is flat in."""
    low, high = points.min(axis=0), points.max(axis=0)
    span = np.maximum(1.04 * (high - low), 0.15 * (high - low).max())
    scene: dict[str, Any] = {
        name: {
            "title": _title(name[0], "m"),
            "range": [mid - size / 2, mid + size / 2],
            "nticks": 5,
            # A short axis has room for one label.
            "tickvals": None if size > 0.25 * span.max() else [round(mid, 1 - int(np.log10(size)))],
        }
        for name, mid, size in zip(("xaxis", "yaxis", "zaxis"), (low + high) / 2, span, strict=True)
    }
    scale = min(1.75 / np.linalg.norm(span), 1.3 / span[2])  # the view is wider than it is high
    ratio = dict(zip("xyz", (scale * span).tolist(), strict=True))
    camera = {"eye": {"x": 1.25, "y": -1.55, "z": 1.15}, "center": {"x": 0, "y": 0, "z": -0.2}}
    return scene | {"aspectmode": "manual", "aspectratio": ratio, "camera": camera}


def _edges(mesh: CellMesh) -> np.ndarray:
    faces = mesh.cells[~mesh.is_line]
    faces = np.where(faces < 0, faces[:, :1], faces)
    return _distinct(np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1).reshape(-1, 2))


def _distinct(cells: np.ndarray) -> np.ndarray:
    ordered = np.unique(np.sort(cells, axis=1), axis=0)
    return ordered[(np.diff(ordered, axis=1) > 0).all(axis=1)]


def _clustered(
    points: np.ndarray, triangles: np.ndarray, values: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray | None, np.ndarray]:
    a, b, c = points[triangles].transpose(1, 0, 2)
    spacing = np.sqrt(1.5 * np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / MAX_TRIANGLES)
    boxes = np.round(points / spacing).astype(np.int64)
    _, first, merged = np.unique(boxes, axis=0, return_index=True, return_inverse=True)
    if values is not None:
        highest = values[first]
        np.maximum.at(highest, merged, values)
        values = highest
    return points[first], values, merged


def _strokes(points: np.ndarray, segments: np.ndarray, style: dict[str, Any]) -> dict[str, Any]:
    path = np.full((len(segments), 3, 3), np.nan)  # a NaN lifts the pen
    path[:, :2] = points[segments]
    trace = {"type": "scatter3d", "mode": "lines", "line": style, "showlegend": False}
    return trace | {"hoverinfo": "x+y+z"} | _columns("xyz", path.reshape(-1, 3))


def _columns(names: str, array: np.ndarray) -> dict[str, Any]:
    return {name: _packed(column) for name, column in zip(names, array.T, strict=True)}


def _packed(array: np.ndarray) -> dict[str, str]:
    dtype = "i4" if array.dtype.kind in "iu" else "f4"
    data = base64.b64encode(np.ascontiguousarray(array, dtype="<" + dtype).tobytes()).decode()
    shape = {"shape": ", ".join(map(str, array.shape))} if array.ndim > 1 else {}
    return {"dtype": dtype, "bdata": data} | shape


def _extremes(y: np.ndarray) -> np.ndarray:
    if len(y) <= MAX_LINE_POINTS:
        return np.arange(len(y))
    blocks = np.array_split(np.arange(len(y)), MAX_LINE_POINTS // 2)
    return np.unique([block[pick(y[block])] for block in blocks for pick in (np.argmin, np.argmax)])


def _scale(values: np.ndarray, axis: Axis) -> tuple[float, dict[str, str]]:
    label, unit = axis
    scale, shown = prefixed(float(np.abs(values).max()), unit)
    return scale, _title(label, shown)


def _title(label: str, unit: str) -> dict[str, str]:
    return {"text": escape(label if unit == "1" else f"{label} ({unit})", quote=False)}


def _colorbar(title: dict[str, str]) -> dict[str, Any]:
    return {"title": title | {"side": "right"}, "thickness": 14}
