"""`wavestrain doctor`: what is installed, and how to get what is not."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from wavestrain._version import __version__
from wavestrain.cli.text import print_rows
from wavestrain.engine.cache import default_folder
from wavestrain.plugin.registry import Registry
from wavestrain.plugin.step import Requirement

_GMSH = "import gmsh; print(gmsh.__version__)"
_GMSH_REMEDY = (
    "sudo apt-get install libglu1-mesa libgl1 libgomp1 libxrender1 libxcursor1 libxft2 libxinerama1"
)
_DOLFINX = (
    "import importlib.util as u\n"
    "if u.find_spec('dolfinx_solver'): import dolfinx_solver\n"
    "import dolfinx; print(dolfinx.__version__)"
)


def examine(plugins: list[Path]) -> bool:
    """Print the findings, and return whether everything works."""
    on_wheel = sys.platform == "linux" and platform.machine() == "x86_64"
    get_dolfinx = (
        "pip install dolfinx-solver-real"
        if on_wheel
        else "conda install -c conda-forge fenics-dolfinx"
    )
    compiler = shutil.which(os.environ.get("CC", "cc").split()[0]) or shutil.which("gcc")
    cache = default_folder()
    nearest = next(path for path in (cache, *cache.absolute().parents) if path.exists())
    registry = Registry(plugins)
    findings = [
        ("wavestrain", True, f"{__version__} on Python {platform.python_version()}", ""),
        ("gmsh", *_probe(_GMSH), _GMSH_REMEDY),
        ("DOLFINx", *_probe(_DOLFINX), get_dolfinx),
        (
            "C compiler",
            bool(compiler),
            compiler or "not found",
            "sudo apt-get install gcc libc6-dev",
        ),
        ("cache", os.access(nearest, os.W_OK), str(cache), "export WAVESTRAIN_CACHE=FOLDER"),
        ("plugins", True, f"{len(registry.steps)} steps", ""),
        *((name, False, why, "mend or uninstall it") for name, why in registry.failures.items()),
    ]
    print_rows((("ok" if ok else "MISSING", name, found) for name, ok, found, _ in findings), "")
    for name, ok, found, remedy in findings:
        if not ok:
            print(f"To fix {name}: {'export UCX_TLS=self,sm,tcp' if 'UCX' in found else remedy}")
    needs = [need for step in registry.steps.values() for need in step.needs]
    for need in dict.fromkeys(need for need in needs if isinstance(need, Requirement)):
        users = ", ".join(name for name, step in registry.steps.items() if need in step.needs)
        problem = need.problem()
        state = f"{problem}. To get it: {need.remedy}" if problem else "found"
        print(f"Optional, for {users}: {need.name}: {state}")
    return all(ok for _, ok, _, _ in findings)


def _probe(code: str) -> tuple[bool, str]:
    """Import in another process, since a broken binary can take this one down."""
    try:
        done = subprocess.run(
            [sys.executable, "-c", code], capture_output=True, text=True, timeout=120
        )
    except subprocess.TimeoutExpired:
        return False, "the import did not finish"
    if done.returncode == 0:
        return True, done.stdout.strip().splitlines()[-1]
    said = (done.stdout + done.stderr).strip().splitlines() or ["the import crashed"]
    return False, next((line for line in said if "UCX" in line), said[-1])
