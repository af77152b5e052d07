"""The manual's code runs, its links lead somewhere, and its step reference is current."""

import math
import re
import subprocess
import sys

import pytest

import wavestrain
from helpers import ROOT, WATER

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)[1]


@pytest.mark.parametrize("page", ["README.md", "docs/workflows.md", "docs/cases.md"])
def test_the_workflow_on_a_page_holds_its_limits(page, tmp_path):
    (tmp_path / "w.yaml").write_text(block(page, "yaml"))
    results = wavestrain.run(tmp_path / "w.yaml")
    assert results.passed and not results.warnings


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(block("docs/workflows.md", "python"), names := {})
    assert names["results"]["wedge"].height == pytest.approx(3**-0.5)


def test_the_table_of_cases(tmp_path):
    text = re.sub(r"sweep:\n(  .*\n)+", "cases: cases.csv\n", block("docs/cases.md", "yaml"))
    (tmp_path / "w.yaml").write_text(text)
    (tmp_path / "cases.csv").write_text(block("docs/cases.md", "text"))
    stress = wavestrain.run(tmp_path / "w.yaml")["cases"]["stress.max_von_mises"]
    assert stress[1] / stress[0] == pytest.approx(45 / 12.5)


def test_the_plugin_tutorial(tmp_path):
    """The sag and the frequency of a taut string."""
    files = [tmp_path / name for name in ("drag.py", "wire.py", "test_wire.py")]
    page = (ROOT / "docs/plugins.md").read_text()
    for file, code in zip(files, re.findall(r"```python\n(.*?)```", page, re.S), strict=True):
        file.write_text(code)
    (tmp_path / "wire.yaml").write_text(block("docs/plugins.md", "yaml"))
    results = wavestrain.run(tmp_path / "wire.yaml", out=tmp_path / "out", plugins=files[:2])
    load, mass = WATER / 2 * 0.04 * 2**2, 7850 * math.pi * 0.02**2
    assert results["sag"].max_displacement == pytest.approx(load * 30**2 / 8e5)
    assert results["modes"].frequency[0] == pytest.approx((1e5 / mass) ** 0.5 / 60, rel=1e-3)
    assert "failed on" not in (tmp_path / "out/report.html").read_text().partition("<script")[0]
    assert subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path).returncode == 0


def test_the_step_reference_is_current():
    made = subprocess.run(
        [sys.executable, ROOT / "scripts/step_reference.py"], capture_output=True, text=True
    )
    assert made.stdout == (ROOT / "docs/steps.md").read_text(), "run `make reference`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
