"""Results of one kind, side by side."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from wavestrain import InputError, figures, suggest
from wavestrain.kinds import variable

_AXES = ("time", "omega", "station", "mode")
_USUAL = (
    *("force", "peak_force", "peak_pressure", "max_force", "max_moment"),
    *("largest_von_mises", "largest_displacement", "max_von_mises", "max_displacement"),
    *("added_mass", "radiation_damping", "excitation_force", "rao", "frequency", "spectrum"),
)
_MOST_FIGURES = 12


def labelled(results: list[xr.Dataset]) -> dict[str, xr.Dataset]:
    names = [str(each.attrs.get("model") or each.attrs.get("step", "result")) for each in results]
    return {
        f"{name} {i + 1}" if names.count(name) > 1 else name: each
        for i, (name, each) in enumerate(zip(names, results, strict=True))
    }


def compared(results: dict[str, xr.Dataset], names: list[str]) -> xr.Dataset:
    """Scalars go along ``result``. The curves of a variable follow each other along one axis."""
    first, *others = results.values()
    if len(kinds := {each.attrs["kind"] for each in results.values()}) > 1:
        raise InputError(
            f"they must be of one kind, and are {' and '.join(sorted(kinds))}", "results"
        )
    shared = [
        str(name)
        for name, values in first.data_vars.items()
        if values.dtype.kind in "fci"
        and (not values.dims or (values.dims[0] in _AXES and values.dims[0] in first.coords))
        and all(
            name in o and o[name].dims == values.dims and o[name].units == values.units
            for o in others
        )
    ]
    for name in names:
        if name not in shared:
            raise InputError(
                f"not all of them have '{name}' in the same form. {suggest(name, shared)}",
                "variables",
            )
    if not (names := names or [name for name in _USUAL if name in shared] or shared):
        raise InputError("they have no scalar or curve in common", "results")
    table = xr.Dataset({"result_count": variable((), len(results), "1")}, {"result": list(results)})
    for name in names:
        units = first[name].attrs["units"]
        if not first[name].dims:
            table[name] = variable(
                "result", [each[name].item() for each in results.values()], units
            )
            continue
        axis, curves = first[name].dims[0], [_curves(each[name]) for each in results.values()]
        for label in (label for label in curves[0] if all(label in each for each in curves)):
            found, dim = [each[label] for each in curves], f"{label}_sample"
            table[label] = variable(dim, np.concatenate([each.values for each in found]), units)
            table.coords[f"{label}_{axis}"] = variable(
                dim,
                np.concatenate([each[axis].values for each in found]),
                first[axis].attrs["units"],
                str(axis),
            )
            table.coords[f"{label}_result"] = variable(
                dim, np.repeat(np.arange(len(found)), [each.size for each in found]), "1"
            )
    return table


def _curves(values: xr.DataArray) -> dict[str, xr.DataArray]:
    """One for each motion that it has; each is the largest magnitude over what else it spans."""
    axis = values.dims[0]
    values = values.isel({axis: np.isfinite(values[axis].values)})
    dofs = [dim for dim in values.dims if str(dim).endswith("_dof") and dim in values.coords]
    parts = {str(values.name): values}
    if dofs:
        parts = {
            f"{values.name}_{dof}": values.sel(dict.fromkeys(dofs, dof))
            for dof in values[dofs[0]].values
        }
    return {
        label: part if part.ndim == 1 and part.dtype.kind != "c" else abs(part).max(part.dims[1:])
        for label, part in parts.items()
        if not dofs or abs(part).max() > 1e-6 * abs(values).max()
    }


def comparison_figures(table: xr.Dataset) -> Iterator[figures.Figure]:
    labels = [str(label) for label in table["result"].values]
    for name in [str(name) for name in table.data_vars if table[name].dims][:_MOST_FIGURES]:
        values, words = table[name], name.replace("_", " ").replace("mises", "Mises")
        axis, title = (words, values.attrs["units"]), words[0].upper() + words[1:]
        if values.dims == ("result",):
            yield figures.bars(title, dict(zip(labels, values.values, strict=True)), axis)
            continue
        at = next(coord for coord in values.coords.values() if "long_name" in coord.attrs)
        own = {label: values[f"{name}_result"].values == i for i, label in enumerate(labels)}
        x, y = (
            {label: array.values[chosen] for label, chosen in own.items()} for array in (at, values)
        )
        yield figures.lines(title, x, y, (at.attrs["long_name"], at.attrs["units"]), axis)
