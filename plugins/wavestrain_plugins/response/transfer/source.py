"""Any load dataset, as one matrix of values."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import xarray as xr

from wavestrain import InputError
from wavestrain.kinds import LOAD_VALUES, CellMesh, split_loads


@dataclass(frozen=True)
class Load:
    """``values`` (case, value): a case is an instant, or a frequency and heading.

    A value is a cell's pressure, or one component of a cell's or a point's force. ``cases``
    has the coordinates of the cases. After its last instant a history ``holds``, or vanishes.
    The structure as a whole may have an ``acceleration`` (case, 6), whose inertia loads it too.
    A pressure that lies around an axis has the ``reach`` from it. A sum has ``parts``, whose
    values follow each other. Waves on a body that was taken as rigid have their water's
    ``density``.
    """

    kind: str
    mesh: CellMesh
    values: np.ndarray
    cases: dict[str, xr.Variable]
    along_section: bool
    holds: bool
    direction: np.ndarray | None
    acceleration: np.ndarray | None
    reach: float = 0.0
    density: float = 0.0
    parts: tuple["Load", ...] = ()

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Self:
        if (kind := dataset.attrs["kind"]) == "load_sum":
            parts = tuple(map(cls.from_dataset, split_loads(dataset)))
            moving = [part.acceleration for part in parts if part.acceleration is not None]
            return replace(
                max(parts, key=lambda part: part.kind == "pressure"),
                values=np.hstack([part.values for part in parts]),
                acceleration=np.sum(moving, axis=0) if moving else None,
                parts=parts,
            )
        values = dataset[LOAD_VALUES[kind]]
        dims = [str(dim) for dim in values.dims if dim in ("time", "omega", "wave_direction")]
        if kind == "point_load":
            mesh = CellMesh(dataset["points"].values, np.zeros((0, 4), int))
        else:
            mesh = CellMesh.from_dataset(dataset)
        return cls(
            kind,
            mesh,
            values.values.reshape(-1, int(np.prod(values.shape[len(dims) :]))),
            {dim: dataset[dim].variable for dim in dims},
            dataset.attrs.get("layout") == "section",
            dataset.attrs.get("after_end") == "hold",
            dataset["direction"].values if "direction" in dataset else None,
            dataset["body_acceleration"].values.reshape(-1, 6)
            if "body_acceleration" in dataset
            else None,
            float(dataset.attrs.get("axis_reach", 0)),
            float(dataset["rho"]) if dataset.attrs.get("on_rigid_body") else 0.0,
        )

    @property
    def form(self) -> str:
        return "static" if not self.cases else "transient" if "time" in self.cases else "harmonic"

    def require(self, *forms: str) -> None:
        if self.form not in forms:
            remedy = {
                "static": "give it omega or period, or use response.static",
                "transient": "use response.transient",
                "harmonic": "use response.harmonic",
            }
            raise InputError(f"this load is {self.form}; {remedy[self.form]}", "load")

    @cached_property
    def magnitude(self) -> np.ndarray:
        """The largest magnitude of each value; all ones for a load that is zero throughout."""
        largest = np.abs(self.values).max(axis=0)
        return largest if largest.any() else np.ones_like(largest)

    @property
    def active(self) -> np.ndarray:
        return self.magnitude > 0
