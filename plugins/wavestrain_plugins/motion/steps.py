"""The motion steps."""

from typing import Annotated

from wavestrain import OneOrMany, kinds, step, units
from wavestrain_plugins.geometry.steps import listed

Inertia = Annotated[float, units.Quantity("kg m^2")]
Matrix = list[OneOrMany[units.Number]]


@step("motion.rao")
def rao(
    hydro: kinds.Hydro,
    mass: OneOrMany[units.Mass] | None = None,
    center_of_mass: units.Point | list[units.Point] | None = None,
    inertia: list[OneOrMany[Inertia]] | None = None,
    mooring: Matrix | None = None,
    damping: Matrix | None = None,
    structure: OneOrMany[kinds.Structure] | None = None,
    inertia_matrix: Matrix | None = None,
    modal_damping: Annotated[float, units.Quantity("1", at_least=0, below=1)] = 0,
) -> kinds.Motion:
    """The motions of floating rigid bodies, per metre of wave amplitude.

    Parameters
    ----------
    hydro
        Their coefficients. With several bodies, the next three are lists, one entry for each.
    mass
        By default the displacement.
    center_of_mass
        By default over the centre of buoyancy, level with the centre of rotation.
    inertia
        About the centre of mass: Ixx, Iyy, Izz, or for one body the whole tensor.
    mooring, damping
        More stiffness and damping about the centres of rotation, in SI: a matrix, or its diagonal.
    structure
        Take all three mass properties from this model and its ballast.
    inertia_matrix
        The whole mass matrix about the centres of rotation, in SI, in place of inertia.
    modal_damping
        Ratio to critical damping in each dry mode, if the hydro has elastic modes.

    Returns
    -------
    rao(omega, wave_direction, radiating_dof) : SI
        In m/m and rad/m, at the centre of rotation. Any elastic modes are fully coupled.
    one_way_rao(omega, wave_direction, elastic_mode) : 1
        The elastic modes under the pressure on the rigid body alone.
    one_way_error : 1, headline
        Its largest difference from the coupled answer, over the peak, in the mode that holds
        most strain energy.
    mass : kg
    max_heave : 1, headline

    Validity
    --------
    Small motions. Resonances, and roll above all, are too high without viscous damping.
    """
    from wavestrain_plugins.motion.masses import given_bodies, square
    from wavestrain_plugins.motion.rigid_bodies import response_amplitudes

    rigid, size = 6 * hydro.sizes["body"], hydro.sizes["influenced_dof"]
    matrix = square(inertia_matrix, rigid, "inertia_matrix", size) if inertia_matrix else None
    bodies = (
        []
        if hydro.attrs.get("held")
        else given_bodies(hydro, listed(mass), center_of_mass, inertia, listed(structure), matrix)
    )
    return response_amplitudes(
        hydro,
        bodies,
        matrix,
        square(mooring, rigid, "mooring", size),
        square(damping, rigid, "damping", size),
        modal_damping,
    )
