"""What was written against a release keeps working, and what it stored keeps opening.

Nothing in this folder is ever regenerated. Lines are added to names.txt by `make reference`, and
a new format version gets a folder beside format-1.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

import wavestrain
from helpers import ROOT, response
from wavestrain import kinds

HERE = Path(__file__).parent
STORED = HERE / "format-1"
FILES = sorted(STORED.glob("*.nc"))


def test_every_public_name_stays_and_every_new_one_is_listed():
    script = [sys.executable, ROOT / "scripts/public_names.py"]
    now = set(subprocess.check_output(script, text=True).splitlines())
    listed = set((HERE / "names.txt").read_text().splitlines())
    assert sorted(line for line in listed - now if not line.endswith(" required")) == []
    assert sorted(now - listed) == [], "run `make reference`; a new parameter needs a default"


def test_there_is_a_stored_result_of_this_format():
    assert (HERE / f"format-{kinds.FORMAT_VERSION}").is_dir()


@pytest.fixture
def stored(tmp_path):
    return wavestrain.open(shutil.copytree(STORED, tmp_path / "from elsewhere"))


def test_stored_results_open_whole_here_and_in_plain_xarray(stored):
    assert set(stored) == {file.stem for file in FILES} and stored.passed
    for file in FILES:
        plain, ours = xr.load_dataset(file), stored[file.stem]
        assert plain.attrs.keys() <= ours.attrs.keys()
        for name, values in plain.drop_vars("complex", errors="ignore").variables.items():
            if "complex" in values.dims:
                values = values[0].copy(data=values.data[0] + 1j * values.data[1])
            xr.testing.assert_identical(ours[name].variable, values)
    for step, scalars in json.loads((STORED / "summary.json").read_text()).items():
        for name, scalar in scalars.items():
            assert stored[step][name].item() == scalar["value"]


def test_stored_results_still_feed_the_steps(stored):
    again = response.static(stored["structure"], stored["load_sum"])
    assert again.max_von_mises == pytest.approx(stored["response"].max_von_mises.item(), rel=1e-3)
    moving = wavestrain.steps.motion.rao(stored["hydro"], inertia=[1e6, 2e6, 3e6])
    assert moving.rao.values == pytest.approx(stored["motion"].rao.values, rel=1e-3, abs=1e-5)


def test_the_stored_workflow_still_gives_every_variable(stored):
    for step, found in wavestrain.run(HERE / "format-1.yaml").items():
        for name, old in stored[step].variables.items():
            assert (found[name].dims, found[name].attrs.get("units")) == (
                old.dims,
                old.attrs.get("units"),
            ), (step, name)
