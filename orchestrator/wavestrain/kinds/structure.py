"""The matrices and operators of a `structure` dataset."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import xarray as xr

from wavestrain.kinds.contract import variable
from wavestrain.kinds.mesh import CellMesh
from wavestrain.kinds.sparse import pack_sparse, unpack_sparse

_SPARSE = (
    "stiffness",
    "mass_matrix",
    "displacement_operator",
    "stress_operator",
    "reaction_operator",
    "rotation_operator",
    "beam_force_operator",
    "fluid_operator",
    "slope_operator",
    "membrane_force_operator",
    "membrane_stiffness",
    "membrane_stress_operator",
)
_ARRAYS = {
    "held": ("dof", "1"),
    "rigid_motion": ("dof rigid_dof", "SI"),
    "node_position": ("node xyz", "m"),
    "faces": ("face face_node", "1"),
    "face_cell": ("face", "1"),
    "face_thickness": ("face", "m"),
    "face_material": ("face material_constant", "SI"),
    "node_held": ("node rigid_dof", "1"),
    "members": ("member member_node", "1"),
    "member_cell": ("member", "1"),
    "member_width": ("member", "m"),
    "member_outline": ("member axis", "m"),
    "stress_node": ("stress_point", "1"),
    "stress_side": ("stress_point", "1"),
    "stress_axes": ("stress_point axis xyz", "1"),
    "yield_stress": ("stress_point", "Pa"),
    "young_modulus": ("stress_point", "Pa"),
    "fluid_mass": ("fluid_dof fluid_dof_2", "SI"),
}


@dataclass(frozen=True, kw_only=True)
class StructureModel:
    """A linear structure in any degrees of freedom (DOFs): nodal, modal or mixed.

    Loads enter as forces on *nodes*, through the transpose of ``displacement_operator``. The
    first nodes are the mesh's points; the rest lie between them, to interpolate with.

    Attributes
    ----------
    mass : kg
    stiffness, mass_matrix : sparse (dof, dof)
        Symmetric, with the held DOFs included.
    held : bool (dof,)
    rigid_motion : (dof, 6)
        Unit translations, then unit rotations about the origin; zero where not representable.
    node_position : (node, 3)
    displacement_operator, rotation_operator : sparse (3 node, dof)
        Row ``3 i + k`` gives component k at node i. Rotations are needed on members only.
    faces : (face, 6)
        Quadratic triangles: three corners, then the middles of the sides opposite them.
    members : (member, n)
        Straight lines through n evenly spaced nodes, in order.
    face_cell, member_cell
        The mesh cell that each lies in.
    face_thickness, member_width, member_outline : m
        The width is that over which a member gathers pressure; zero for none. The outline
        (member, 2) is its profile's overall height and width.
    stress_operator : sparse (3 stress_point, dof)
        Plane stress (xx, yy, xy) along ``stress_axes`` (stress_point, 2, 3).
    stress_node, stress_side, yield_stress, young_modulus : (stress_point,)
        Side +1 is the face that the normal points out of, -1 the other, 0 a beam's fibre.
        A yield stress of zero means unknown.
    supports, reaction_operator : names, and sparse (6 support, dof)
        Turns the unbalanced force on the DOFs into each support's force and moment.
    beam_force_operator : sparse (12 member, dof)
        Axial force, two shears, torque and two bending moments, at both ends.
    fluid_operator, fluid_mass : sparse (n, dof) and dense (n, n)
        Added mass that couples distant points: ``operator.T @ fluid_mass @ operator``.
    slope_operator, membrane_force_operator : sparse (2 n, dof) and (3 n, dof)
        For large deflection only: the slopes at n points, and the membrane forces there times
        the points' areas. The slopes add the stretch (x²/2, y²/2, xy).
    membrane_stiffness, membrane_stress_operator : sparse (3 n, 3 n) and (3 stress_point, 3 n)
        From that stretch to more of those forces, and to more stress.
    face_material, node_held : (face, 3) and bool (node, 6)
        Young's modulus, Poisson's ratio and density, and the motions that supports hold. Only
        a model that they describe in full has them; they serve to export it.
    wet
        Whether the mass includes that of the surrounding water.
    """

    mesh: CellMesh
    mass: float
    stiffness: Any
    mass_matrix: Any
    held: np.ndarray
    rigid_motion: np.ndarray
    node_position: np.ndarray
    displacement_operator: Any
    stress_operator: Any
    stress_node: np.ndarray
    stress_side: np.ndarray
    stress_axes: np.ndarray
    yield_stress: np.ndarray
    young_modulus: np.ndarray
    faces: np.ndarray = field(default_factory=lambda: np.zeros((0, 6), int))
    face_cell: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    face_thickness: np.ndarray = field(default_factory=lambda: np.zeros(0))
    face_material: np.ndarray = field(default_factory=lambda: np.zeros((0, 3)))
    node_held: np.ndarray = field(default_factory=lambda: np.zeros((0, 6), bool))
    members: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), int))
    member_cell: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    member_width: np.ndarray = field(default_factory=lambda: np.zeros(0))
    member_outline: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    supports: tuple[str, ...] = ()
    reaction_operator: Any = None
    rotation_operator: Any = None
    beam_force_operator: Any = None
    fluid_operator: Any = None
    slope_operator: Any = None
    membrane_force_operator: Any = None
    membrane_stiffness: Any = None
    membrane_stress_operator: Any = None
    fluid_mass: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    wet: bool = False

    def to_dataset(self) -> xr.Dataset:
        variables = {
            "mass": variable((), self.mass, "kg"),
            "dof_count": variable((), np.count_nonzero(~self.held), "1"),
        }
        for name in _SPARSE:
            if getattr(self, name) is not None:
                variables |= pack_sparse(name, getattr(self, name))
        for name, (dims, units) in _ARRAYS.items():
            if getattr(self, name).size:
                variables[name] = variable(dims, getattr(self, name), units)
        dataset = self.mesh.to_dataset().assign(variables).assign_attrs(wet=int(self.wet))
        return dataset.assign_coords(support=list(self.supports)) if self.supports else dataset

    @classmethod
    def from_dataset(cls, dataset: xr.Dataset) -> Self:
        fields = {n: unpack_sparse(dataset, n) for n in _SPARSE if f"{n}_value" in dataset}
        fields |= {name: dataset[name].values for name in _ARRAYS if name in dataset}
        names = dataset["support"].values if "support" in dataset.coords else ()
        return cls(
            mesh=CellMesh.from_dataset(dataset),
            mass=float(dataset["mass"]),
            supports=tuple(map(str, names)),
            wet=bool(dataset.attrs.get("wet", 0)),
            **fields,
        )
