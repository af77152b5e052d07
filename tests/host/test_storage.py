"""Our own quick writer against xarray's."""

import numpy as np
import pytest
import xarray as xr

from wavestrain.engine.storage import write_dataset

PLAIN = xr.Dataset(
    {
        "stress": (("time", "probe"), np.arange(6, dtype="f4").reshape(3, 2), {"units": "Pa"}),
        "wet": ("probe", [True, False]),
        "holds": True,
        "count": np.int32(3),
        "text": "πλώρη <b>",
        "unreached": ("time", [1, np.nan, np.inf]),
    },
    {"time": [0, 0.5, 1], "probe": ["μέση", ""], "depth": ("time", [3, 4, 5])},
    {"kind": "table", "format_version": 1, "reach": np.float64(0.5), "empty": ""},
)


@pytest.mark.parametrize(
    "dataset",
    [
        PLAIN,
        PLAIN.isel(time=slice(0)),
        PLAIN.assign(when=np.datetime64("2020-01-01", "ns")),
        PLAIN.assign_attrs(span=[1, 2]),
    ],
)
def test_plain_xarray_reads_what_it_would_have_written(dataset, tmp_path):
    write_dataset(dataset, tmp_path / "ours.nc")
    dataset.to_netcdf(tmp_path / "theirs.nc")
    ours, theirs = (xr.load_dataset(tmp_path / name) for name in ("ours.nc", "theirs.nc"))
    xr.testing.assert_identical(ours, theirs)
    assert ours.dtypes == theirs.dtypes
