"""What it means for a dataset to be of a kind."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr
from pydantic_core import PydanticCustomError, core_schema

from wavestrain.errors import StepError, shown, suggest
from wavestrain.plugin.validation import Context, Link

FORMAT_VERSION = 1
CONVENTIONS = (
    "SI units; z up from still water; sections in (y, z), extruded along x; time factor "
    "exp(-i omega t); angles in radians; normals point into the water and positive pressure "
    "pushes against them"
)


@dataclass(frozen=True)
class Kind:
    """A kind of dataset: the ``variables`` that it must hold, with their units.

    ``check`` raises StepError if a dataset breaks any further rule.
    """

    name: str
    description: str
    variables: Mapping[str, str] = field(default_factory=dict)
    check: Callable[[xr.Dataset], None] | None = None


class Of:
    """Marks a dataset parameter or result as being of one of these kinds; with none, of any."""

    def __init__(self, *names: str) -> None:
        self.names = names

    def __str__(self) -> str:
        return " or ".join(self.names) or "result"

    def _validate(self, value: object, info: core_schema.ValidationInfo) -> object:
        context: Context = info.context or Context()
        if context.kinds is None:
            kind = value.attrs.get("kind") if isinstance(value, xr.Dataset) else None
            if kind in self.names or (kind and not self.names):
                return value
            why = f"found {f'a {kind}' if kind else type(value).__name__}; give a {self} dataset"
        elif not isinstance(value, str):
            why = f"found {shown(value)}; give the id of a step that makes a {self}"
        elif value not in context.kinds:
            why = f"there is no step with the id '{value}'. {suggest(value, context.kinds)}"
        else:
            context.links.append(value)
            made = context.kinds[value]
            if made is None or not self.names or set(made) & set(self.names):
                return Link(value)
            fit = [key for key, k in context.kinds.items() if k and set(k) & set(self.names)]
            why = f"step '{value}' makes a {' or '.join(made)}, but a {self} is needed. " + (
                f"Use one of: {', '.join(fit)}." if fit else "Add a step that makes one."
            )
        raise PydanticCustomError("link", "{why}", {"why": why})

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self._validate)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {"type": "string"}


def variable(
    dims: str | Sequence[str], values: Any, units: str, long_name: str = ""
) -> xr.Variable:
    """A dataset variable with its units. ``dims`` is a sequence or ``"time cell"``."""
    attrs = {"units": units} | ({"long_name": long_name} if long_name else {})
    return xr.Variable(dims.split() if isinstance(dims, str) else dims, np.asarray(values), attrs)


def conform(result: object, allowed: Sequence[str], kinds: Mapping[str, Kind]) -> xr.Dataset:
    """``result`` with the standard attributes. Raises StepError if it breaks its contract."""
    if not isinstance(result, xr.Dataset):
        raise StepError(f"it is a {type(result).__name__}, not an xarray.Dataset")
    dataset = result.copy()
    name = allowed[0] if len(allowed) == 1 else dataset.attrs.get("kind", "")
    if name not in allowed:
        raise StepError(f"its 'kind' attribute must be one of {', '.join(allowed)}")
    if name not in kinds:
        raise StepError(f"no plugin defines the kind '{name}'. {suggest(name, kinds)}")
    for key, values in dataset.variables.items():
        if values.dtype.kind not in "fc":
            values.attrs.setdefault("units", "1")
        elif "units" not in values.attrs:
            raise StepError(f"'{key}' has no 'units' attribute")
        # A coordinate may be infinite, as the limit of high frequency is.
        elif (np.isnan(values.data) if key in dataset.coords else ~np.isfinite(values.data)).any():
            raise StepError(f"'{key}' holds values that are not finite")
    kind = kinds[name]
    for key, units in kind.variables.items():
        if key not in dataset.variables:
            raise StepError(f"a {name} must hold '{key}'")
        if dataset[key].attrs["units"] != units:
            raise StepError(f"'{key}' must be in {units}, not {dataset[key].attrs['units']}")
    if kind.check:
        kind.check(dataset)
    return dataset.assign_attrs(kind=name, format_version=FORMAT_VERSION, conventions=CONVENTIONS)
