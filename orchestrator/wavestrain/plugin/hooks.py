"""The hooks that a plugin may implement."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pluggy

if TYPE_CHECKING:
    import xarray as xr

    from wavestrain.figures import Figure
    from wavestrain.kinds import Kind
    from wavestrain.plugin.step import Step

hookspec = pluggy.HookspecMarker("wavestrain")
hookimpl = pluggy.HookimplMarker("wavestrain")

type EventType = Literal["started", "progress", "finished", "cached", "failed"]


@dataclass(frozen=True)
class Event:
    """Something that happened to step ``step`` (its id), which runs ``use``.

    ``fraction`` and ``note`` come with "progress"; ``seconds`` with "finished".
    ``done`` of the run's ``total`` steps have ended; one that cases share counts once.
    Observers should ignore types that they do not know.
    """

    type: EventType
    step: str
    use: str
    fraction: float | None = None
    note: str = ""
    seconds: float = 0.0
    done: int = 0
    total: int = 0


@dataclass(frozen=True)
class StepResult:
    """The ``dataset`` that step ``id`` made by running ``use`` with ``parameters`` (in SI)."""

    id: str
    use: str
    dataset: "xr.Dataset"
    parameters: Mapping[str, Any]

    @property
    def kind(self) -> str:
        return str(self.dataset.attrs["kind"])


@hookspec
def wavestrain_steps() -> "Iterable[Step]":
    """The plugin's steps. Without this hook, those defined in its module are taken."""
    return ()


@hookspec
def wavestrain_kinds() -> "Iterable[Kind]":
    """The kinds of dataset that the plugin adds."""
    return ()


@hookspec
def wavestrain_figures(result: StepResult) -> "Iterable[Figure] | None":
    """Figures of ``result`` for the report. Every plugin is asked about every result."""
    return None


@hookspec
def wavestrain_exports(result: StepResult, folder: Path) -> None:
    """Write files for other programs into ``folder``, with names that start with its id."""


@hookspec
def wavestrain_observe(event: Event) -> None:
    """Follow a run."""
