"""`wavestrain new plugin` and `wavestrain.testing`."""

import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import wavestrain
from helpers import cli, geometry
from wavestrain import kinds
from wavestrain.testing import ContractError, check_step


def test_a_new_plugin_passes_its_own_test_and_runs_its_example(tmp_path):
    assert cli("new", "plugin", "My-Loads", tmp_path).exit_code == 0
    home = tmp_path / "My-Loads"
    assert subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=home).returncode == 0
    module = home / "src/wavestrain_my_loads/__init__.py"
    results = wavestrain.run(home / "example.yaml", out=home / "out", plugins=[module])
    assert results.passed and not results.warnings
    assert "Pressure over the height" in (home / "out/report.html").read_text()
    module.write_text("mine")
    assert (
        cli("new", "plugin", "My-Loads", tmp_path).exit_code == 2 and module.read_text() == "mine"
    )


@pytest.mark.parametrize("name", ["../up", "1st", 'a"b', "plugins", ""])
def test_a_name_that_cannot_be_a_packages_is_refused(name, tmp_path):
    result = cli("new", "plugin", name, tmp_path)
    assert result.exit_code == 2 and not list(tmp_path.iterdir())


@wavestrain.step("kit.flawed")
def flawed(mesh: kinds.Mesh, flaw: str) -> kinds.Table:
    """Breaks its contract as asked.

    Parameters
    ----------
    mesh, flaw

    Returns
    -------
    size : m
    """
    value = {"nan": np.nan, "random": np.random.default_rng().random()}.get(flaw, 1.0)
    result = xr.Dataset({"size": kinds.variable((), value, "s" if flaw == "declared" else "m")})
    if flaw == "spoils":
        mesh["points"].values[0] += 1
    if flaw in ("mm", "furlong"):
        result["extra"] = kinds.variable("n", [1.0], flaw)
    if flaw == "scalar":
        result["extra"] = result["size"]
    return result.assign_attrs({"options": {}} if flaw == "attribute" else {})


@pytest.mark.parametrize(
    ("flaw", "message"),
    [
        ("nan", "not finite"),
        ("random", "a second call differs: 'size'"),
        ("declared", "Returns says m"),
        ("spoils", "changes its input: 'points'"),
        ("mm", "results are in SI, here m"),
        ("furlong", "not a known unit"),
        ("scalar", "'extra' is not under Returns"),
        ("attribute", "cannot be stored"),
    ],
)
def test_each_breach_of_the_contract_is_found(flaw, message):
    mesh = geometry.line([0, 0, 0], [1, 0, 0], 2)
    assert check_step(flawed, mesh, "none")["size"] == 1
    with pytest.raises(ContractError, match=message):
        check_step(flawed, mesh, flaw)


def test_built_in_steps_keep_the_contract():
    wedge, box = check_step("geometry.wedge", 20, 1), check_step("geometry.box", 3, 2, 1, size=0.5)
    load = check_step("slam.wagner", wedge, 3)
    hull = check_step("geometry.prism", wedge, 1, size=0.25)
    shell = check_step("structure.shell", hull, "steel", 0.02, {"edges": "clamped"})
    assert check_step("response.transient", shell, load).max_von_mises > 0
    assert check_step("bem.solve", box, [1, 2, 3]).sizes["omega"] == 3
