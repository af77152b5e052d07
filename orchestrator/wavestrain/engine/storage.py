"""Datasets in NetCDF files that any reader opens."""

import errno
from pathlib import Path

import numpy as np
import xarray as xr

from wavestrain.errors import InputError
from wavestrain.kinds import FORMAT_VERSION


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """Write ``dataset``, with complex values split along a first dimension ``complex``."""
    dataset = dataset.drop_encoding()
    for name, values in list(dataset.data_vars.items()):
        if values.dtype.kind == "c":
            parts = np.stack([values.values.real, values.values.imag])
            dataset[name] = xr.Variable(("complex", *values.dims), parts, values.attrs)
            dataset.coords["complex"] = ("complex", ["re", "im"], {"units": "1"})
    try:
        dataset.to_netcdf(path, engine="netcdf4")
    except (RuntimeError, PermissionError) as error:  # HDF5 does not pass the cause on
        if isinstance(error, RuntimeError) and "HDF error" not in str(error):
            raise
        raise OSError(errno.EIO, "the disk may be full") from error


def read_dataset(path: Path) -> xr.Dataset:
    try:
        dataset = xr.load_dataset(
            path, engine="netcdf4", decode_times=False, decode_timedelta=False
        )
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot read {path} as NetCDF: {error}") from error
    if (version := dataset.attrs.get("format_version", FORMAT_VERSION)) > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade wavestrain"
        )
    for name, values in list(dataset.data_vars.items()):
        if "complex" in values.dims:
            real, imaginary = (values.variable.isel(complex=i) for i in (0, 1))
            dataset[name] = xr.Variable(real.dims, real.data + 1j * imaginary.data, values.attrs)
    return dataset.drop_vars("complex", errors="ignore").drop_encoding()
