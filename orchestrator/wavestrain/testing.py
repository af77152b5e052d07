"""Checks a step against its contract, for a plugin's own tests."""

import inspect
import json
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from wavestrain.engine.fingerprint import jsonable
from wavestrain.engine.jobs import mapped
from wavestrain.engine.storage import read_dataset, write_dataset
from wavestrain.errors import StepError
from wavestrain.figures import Figure
from wavestrain.plugin.hooks import StepResult
from wavestrain.plugin.registry import installed
from wavestrain.plugin.step import Step
from wavestrain.tables import is_unit
from wavestrain.units import conversion, si_unit

__all__ = ["ContractError", "check_step"]

_ROUND_OFF = 1e-9  # of a variable's largest value; threads may add up in another order


class ContractError(AssertionError):
    """A step breaks its contract. The message lists every way in which it does."""


def check_step(step: Step | str, /, *args: Any, **kwargs: Any) -> xr.Dataset:
    """Call ``step`` twice with these arguments, check it, and return its result.

    The result must be of its kind, finite, in SI units, as the docstring describes it, the same
    both times, and the same after storing and reading. The step must leave its inputs alone, give
    the same in pieces if it has them, and its plugin's figures must draw. It need not be installed.
    """
    __tracebackhide__ = True
    if isinstance(step, str):
        if step not in installed().steps:
            raise ContractError(installed().unknown_step(step))
        step = installed().steps[step]
    values, hooks = step.arguments(args, kwargs), _hooks(step)
    known = installed().kinds | {k.name: k for k in hooks.get("wavestrain_kinds", tuple)()}
    given, fresh = (mapped(values, xr.Dataset, lambda d: d.copy(deep=True)) for _ in range(2))
    try:
        result, again = (step.execute(each, known) for each in (given, fresh))
    except StepError as error:
        raise ContractError(str(error)) from error
    faults = [
        *_documentation(step, result),
        *_units(result),
        *(f"it changes its input: {fault}" for fault in _changes(values, given)),
        *(f"a second call differs: {fault}" for fault in _differences(result, again, _ROUND_OFF)),
        *_storage(result),
        *_figures(hooks, StepResult("step", step.name, result, _inputs(values))),
    ]
    if step.pieces and len(changes := step.pieces.divide(values, 2)) > 1:
        parts = [step.execute(values | change, known) for change in changes]
        joined = step.execute(values, known, parts=parts)
        faults += [f"in pieces, {fault}" for fault in _differences(result, joined, _ROUND_OFF)]
    if faults:
        raise ContractError("\n- ".join([f"{step.name} breaks its contract:", *faults]))
    return result


def _hooks(step: Step) -> dict[str, Any]:
    """Those of the step's module, and of the packages above it."""
    parts = step.function.__module__.split(".")
    modules = [sys.modules.get(".".join(parts[: n + 1])) for n in range(len(parts))]
    spaces = [vars(module) for module in modules if module] + [step.function.__globals__]
    return {k: v for space in spaces for k, v in space.items() if k.startswith("wavestrain_")}


def _inputs(values: Mapping[str, Any]) -> dict[str, Any]:
    return jsonable(mapped(values, xr.Dataset, lambda _: "input"), str, str)


def _documentation(step: Step, result: xr.Dataset) -> Iterator[str]:
    about = step.documentation
    if not about.summary:
        yield "it has no docstring"
    for name in step.parameters.keys() - about.parameters.keys():
        yield f"the parameter '{name}' is not under Parameters in its docstring"
    for key, values in result.data_vars.items():
        if output := about.outputs.get(str(key)):
            if output.units and output.units != values.attrs["units"]:
                yield f"'{key}' is in {values.attrs['units']}, but Returns says {output.units}"
            if not output.dims and values.ndim:
                yield f"'{key}' has the dims {values.dims}, but Returns gives it as a scalar"
        elif about.outputs and values.ndim == 0 and values.dtype.kind in "fiub":
            yield f"the scalar '{key}' is not under Returns, so no limit could name it"


def _units(result: xr.Dataset) -> Iterator[str]:
    """The unit "SI" stands for a mix, as in a matrix of forces and moments."""
    for key, values in result.variables.items():
        if (unit := values.attrs["units"]) == "SI":
            continue
        if not is_unit(unit):
            yield f"'{key}' is in '{unit}', which is not a known unit"
        elif abs(conversion(unit, si_unit(unit)) - 1) > 1e-12:
            yield f"'{key}' is in {unit}; results are in SI, here {si_unit(unit)}"


def _changes(before: Any, after: Any) -> Iterator[str]:
    old: list[xr.Dataset] = []
    new: list[xr.Dataset] = []
    mapped(before, xr.Dataset, old.append)
    mapped(after, xr.Dataset, new.append)
    for pair in zip(old, new, strict=False):
        yield from _differences(*pair, 0)


def _differences(one: xr.Dataset, other: xr.Dataset, share: float) -> Iterator[str]:
    for key in one.variables.keys() ^ other.variables.keys():
        yield f"'{key}' is there only once"
    for key in one.variables.keys() & other.variables.keys():
        a, b = one.variables[key], other.variables[key]
        if (a.dims, a.shape, a.attrs.get("units")) != (b.dims, b.shape, b.attrs.get("units")):
            yield f"'{key}' has other dims or units"
        elif a.dtype.kind not in "fc":
            if not np.array_equal(a.values, b.values):
                yield f"'{key}' has other values"
        else:
            size = np.abs(a.values[np.isfinite(a.values)]).max(initial=0)
            if not np.allclose(a.values, b.values, rtol=0, atol=share * size + 1e-3 * share):
                yield f"'{key}' has other values"
    for key in one.attrs.keys() | other.attrs.keys():
        if not np.array_equal(one.attrs.get(key, ""), other.attrs.get(key, "")):
            yield f"the attribute '{key}' has another value"


def _storage(result: xr.Dataset) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        try:
            write_dataset(result, path := Path(folder, "result.nc"))
            stored = read_dataset(path)
        except Exception as error:
            yield f"it cannot be stored as NetCDF: {error}"
        else:
            yield from (f"once stored, {fault}" for fault in _differences(result, stored, 0))


def _figures(hooks: Mapping[str, Any], result: StepResult) -> Iterator[str]:
    from plotly.io.json import to_json_plotly

    if draw := hooks.get("wavestrain_figures"):
        try:
            for figure in draw(*[result] * len(inspect.signature(draw).parameters)) or ():
                if not isinstance(figure, Figure):
                    raise TypeError(f"it gave a {type(figure).__name__}, not a figures.Figure")
                json.loads(to_json_plotly(figure.plot))
        except Exception as error:
            yield f"its figures fail: {error!r}"
