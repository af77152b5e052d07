"""Capytaine's results, whose names and time factor are ours."""

from pathlib import Path

import numpy as np
import xarray as xr

import wavestrain
from wavestrain import InputError
from wavestrain.kinds import variable
from wavestrain_plugins.sea.coefficients import DOFS, FORCE, MATRIX, hydro_dataset, water_of


def read_capytaine(path: Path, centres: np.ndarray) -> xr.Dataset:
    data = wavestrain.open(path)
    if data.attrs.get("kind") == "hydro":  # a stored result of our own
        return data
    needed = ("added_mass", "radiation_damping", "omega", "rho", "g", "water_depth")
    if missing := [name for name in needed if name not in data.variables]:
        raise InputError(f"{path} is not a result of Capytaine: it lacks {', '.join(missing)}")
    for name in ("rho", "g", "water_depth", "forward_speed"):
        if name in data.dims:
            if data.sizes[name] > 1:
                raise InputError(f"{path} holds several values of {name}; save one of them")
            data = data.squeeze(name)
    if float(data.get("forward_speed", 0)):
        raise InputError(f"{path} was solved with forward speed, which is not supported")
    data = data.swap_dims({data["omega"].dims[0]: "omega"}).sortby("omega")
    names = [str(name) for name in data["radiating_dof"].values]
    bodies = list(dict.fromkeys(name.rpartition("__")[0] for name in names))
    dofs = [f"{body}__{dof}".removeprefix("__") for body in bodies for dof in DOFS]
    if set(dofs) != set(names) or len(centres) not in (1, len(bodies)):
        raise InputError(
            f"{path} must hold the six rigid motions of each body, and each needs a "
            f"rotation_center; it has {', '.join(names)}"
        )
    data = data.sel(influenced_dof=dofs, radiating_dof=dofs)
    omega = data["omega"].values
    limits = (omega == 0) | np.isinf(omega)

    def values(name: str, dims: str, at_limits: bool = False) -> np.ndarray:
        found = data[name].transpose(*dims.split()).values.copy()
        if not at_limits:  # Capytaine leaves these undefined
            found[limits] = 0
        if not np.isfinite(found).all():
            raise InputError(
                f"{path}: {name} is not finite throughout, so one of its solutions failed"
            )
        return found

    added, damping = (
        values("added_mass", f"omega {MATRIX}", True),
        values("radiation_damping", f"omega {MATRIX}"),
    )
    centres = np.broadcast_to(centres, (len(bodies), 3))
    hydro = hydro_dataset(omega, added, damping, dofs, centres, water_of(data))
    if "excitation_force" in data:
        hydro.coords["wave_direction"] = variable(
            "wave_direction", data["wave_direction"].values, "rad"
        )
        hydro["excitation_force"] = variable(FORCE, values("excitation_force", FORCE), "SI")
    if "hydrostatic_stiffness" in data:
        hydro["hydrostatic_stiffness"] = variable(
            MATRIX, values("hydrostatic_stiffness", MATRIX, True), "SI"
        )
    return hydro
