"""Pressure on the walls of a finished OpenFOAM case."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamFieldFile, FoamFile

from wavestrain import InputError, progress, suggest, warn
from wavestrain.kinds import CellMesh
from wavestrain.units import conversion
from wavestrain_plugins.loads.formats.samples import Conventions, Samples
from wavestrain_plugins.loads.formats.series import case_folder, time_folders
from wavestrain_plugins.loads.variation import refuse_too_large


def _existing(path: Path) -> Path | None:
    return next((each for each in (path, Path(f"{path}.gz")) if each.is_file()), None)


def _without_data(path: Path) -> InputError:
    return InputError(f"{path} holds no data that can be read; have OpenFOAM write it again")


def _content(path: Path) -> Any:
    if not (found := _existing(path)):
        raise InputError(f"the case has no {path}")
    try:
        return FoamFile(found)[None]
    except KeyError:
        raise _without_data(found) from None


def _faces(path: Path) -> Any:
    """A binary file has two lists: where each face starts, and all their points."""
    faces = _content(path)
    return np.split(faces[1], faces[0][1:-1]) if isinstance(faces, tuple) else faces


def read_case_pressure(path: Path, stated: Conventions, patches: list[str]) -> Samples:
    try:
        return _read(case_folder(path), stated, patches)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, IndexError, TypeError, EOFError) as error:
        raise InputError(f"cannot read the OpenFOAM case of {path}: {error}") from error


def _read(case: Path, stated: Conventions, patches: list[str]) -> Samples:
    name, home = stated.field or "p", case / "constant/polyMesh"
    files = [(float(at.name), f) for at in time_folders(case) if (f := _existing(at / name))]
    if len(files) > 1 and files[0][0] == 0:
        files = files[1:]  # a first guess, and no result
    if not files or (files[-1][0] == 0 and (case / "processor0").is_dir()):
        raise InputError(
            f"{case} has no field {name} at any time; run reconstructPar if it is in parts"
        )
    boundary = dict(_content(home / "boundary"))
    for patch in patches:
        if patch not in boundary:
            raise InputError(
                f"the case has no patch '{patch}'. {suggest(patch, boundary)}", "group"
            )
    if not (
        patches := patches
        or [k for k, v in boundary.items() if v["type"] == "wall" and v["nFaces"]]
    ):
        raise InputError(f"the case has no wall; name a patch: {', '.join(boundary)}", "group")
    own = {k: boundary[k]["startFace"] + np.arange(boundary[k]["nFaces"]) for k in patches}
    faces, owners = _faces(home / "faces"), np.asarray(_content(home / "owner"))
    mesh, source = _surface(
        np.asarray(_content(home / "points")),
        [faces[i] for i in np.concatenate(list(own.values()))],
        stated,
    )
    schemes = _existing(case / "system/fvSchemes")
    if schemes and re.search(r"ddtSchemes\s*\{[^}]*steadyState", schemes.read_text("latin-1")):
        files = files[-1:]
    refuse_too_large(len(files), len(source))
    if _existing(files[-1][1].parent / "polyMesh/points"):
        warn("The mesh moves in this case; its first position is used.")
    rows = []
    for i, (_, file) in enumerate(files):
        progress(i / len(files), file.parent.name)
        rows.append(_values(FoamFieldFile(file), own, owners, stated.density)[source])
        if not np.isfinite(rows[-1]).all():
            raise InputError(f"{file} holds values that are not finite; the run has diverged")
    time = np.array([time for time, _ in files]) if len(files) > 1 else None
    return Samples(time, np.array(rows), surface=mesh.to_dataset())


def _surface(points: np.ndarray, faces: list, stated: Conventions) -> tuple[CellMesh, np.ndarray]:
    """Turned to face the fluid, with larger polygons cut into fans; and each cell's face."""
    cells, source = [], []
    for i, face in enumerate(list(face)[:: 1 if stated.flip else -1] for face in faces):
        fans = [[face[0], *face[j : j + 3], -1][:4] for j in range(1, len(face) - 1, 2)]
        cells.extend(fans)
        source.extend([i] * len(fans))
    used, corners = np.unique(np.r_[-1, np.ravel(cells)], return_inverse=True)
    places = points[used[1:]] * conversion(stated.length_unit or "m", "m") + stated.shift
    return CellMesh(places, corners[1:].reshape(-1, 4) - 1), np.array(source)


def _values(
    file: Any, own: dict[str, np.ndarray], owners: np.ndarray, density: float
) -> np.ndarray:
    """A patch without values of its own, as with zeroGradient, has those of its cells."""
    with file:
        if "dimensions" not in file:
            raise _without_data(file.path)
        dimensions, parts = tuple(file.dimensions)[:3], []
        if dimensions not in ((1, -1, -2), (0, 2, -2)):
            raise InputError(f"{file.path} is not a pressure", "field")
        for patch, faces in own.items():
            values = (
                file.boundary_field[patch].get("value") if patch in file.boundary_field else None
            )
            if values is None:
                values = np.asarray(file.internal_field)
                values = values[owners[faces]] if values.ndim else values
            parts.append(np.broadcast_to(values, faces.shape))
    return np.concatenate(parts) * (1 if dimensions[0] else density)
