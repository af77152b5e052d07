"""Loading DOLFINx, and compiling forms so that a killed run does no harm."""

import hashlib
import shutil
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from wavestrain import StepError, progress

try:
    if find_spec("dolfinx_solver"):
        import dolfinx_solver  # noqa: F401  (the wheel must load MPI first)
    import basix.ufl
    import dolfinx
    import ffcx
    import ufl
    from mpi4py import MPI
except ImportError as error:
    raise StepError(f"DOLFINx does not load ({error}); see `wavestrain doctor`") from error

__all__ = ["MPI", "basix", "compile_form", "dolfinx", "ufl"]


def compile_form(form: Any) -> Any:
    """Compile in a private folder and rename it.

    FFCx marks a compilation under way with a file. In a shared folder, a run killed at that
    moment would make every later one wait for it and fail.
    """

    def compiled_in(folder: Path) -> Any:
        return dolfinx.fem.form(form, jit_options={"cache_dir": folder, "timeout": 1})

    root = user_cache_path("wavestrain") / "forms"
    identity = f"{form.signature()} {ffcx.__version__} {sys.version}"
    final = root / hashlib.sha256(identity.encode()).hexdigest()[:24]
    if final.is_dir():
        try:
            return compiled_in(final)
        except (OSError, ImportError, RuntimeError):  # damaged
            shutil.rmtree(final, ignore_errors=True)
    progress(note="compiling forms, once")
    try:
        root.mkdir(parents=True, exist_ok=True)
        private = Path(tempfile.mkdtemp(dir=root))
    except OSError:
        private = Path(tempfile.mkdtemp())
    try:
        compiled = compiled_in(private)
    except Exception as error:
        shutil.rmtree(private, ignore_errors=True)
        raise StepError(f"a form did not compile ({error}); see `wavestrain doctor`") from error
    try:
        private.rename(final)
    except OSError:  # another run was quicker, or the cache is read-only
        shutil.rmtree(private, ignore_errors=True)
    return compiled
