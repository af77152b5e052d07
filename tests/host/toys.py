"""A local plugin with steps that cost nothing."""

import os
import signal
import time
from pathlib import Path
from typing import Annotated

import numpy as np
import xarray as xr

import wavestrain
from wavestrain import kinds, units


@wavestrain.step("toy.length")
def length(value: units.Length, file: wavestrain.InputFile | None = None) -> kinds.Table:
    """Repeats a length, plus the number in a file.

    Returns
    -------
    length : m, headline
    """
    extra = float(file.read_text()) if file else 0
    if value > 100:
        wavestrain.warn("That is <b>long</b>.")
    return xr.Dataset({"length": kinds.variable((), value + extra, "m")})


@wavestrain.step("toy.sum")
def total(parts: list[kinds.Table], water: wavestrain.Water) -> kinds.Table:
    lengths = sum(part["length"].item() for part in parts)
    return xr.Dataset(
        {
            "length": kinds.variable((), lengths, "m"),
            "density": kinds.variable((), water.density, "kg/m^3"),
            "wave": kinds.variable("omega", lengths * np.exp(1j * np.arange(3)), "m"),
        }
    )


@wavestrain.step("toy.faulty")
def faulty(
    how: str, after: kinds.Table | None = None, count: Annotated[int, "any"] = 0
) -> kinds.Table:
    if how == "raise":
        return 1 / count
    if how == "kill" and os.environ.get("TOY_KILL"):
        os.kill(os.getpid(), signal.SIGKILL)
    if how == "no units":
        return xr.Dataset({"x": 1.0})
    return xr.Dataset({"x": kinds.variable((), np.nan if how == "nan" else 1.0, "m")})


@wavestrain.step("toy.work")
def work(
    x: units.Number,
    after: kinds.Table | None = None,
    seconds: float = 0,
    how: str = "fine",
    angle: units.Angle = 0,
) -> kinds.Table:
    """Gives x² plus the length before it. With TOY_LOG, it notes each call there.

    Returns
    -------
    value : 1, headline
    threads : 1
    """
    if log := os.environ.get("TOY_LOG"):
        with Path(log).open("a") as file:
            print(x, os.getpid(), file=file)
    print("what a solver prints does no harm")
    time.sleep(seconds)
    if not os.environ.get("TOY_MENDED"):
        if how == "crash":
            os.kill(os.getpid(), signal.SIGSEGV)
        if how == "exit":
            os._exit(7)
        if how not in ("fine", "crash", "exit"):
            raise ValueError(how)
    value = x**2 + (0 if after is None else after["length"].item())
    threads = int(os.environ.get("OMP_NUM_THREADS", 0))
    return xr.Dataset(
        {"value": kinds.variable((), value, "1"), "threads": kinds.variable((), threads, "1")}
    )
