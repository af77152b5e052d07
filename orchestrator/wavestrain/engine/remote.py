"""What runs on a Dask worker: unpack a job's files, compute it in a child process, send it back."""

import os
import shutil
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wavestrain.engine.jobs import RESULT
from wavestrain.engine.worker import Worker
from wavestrain.errors import RunError, WavestrainError

# The child process and its folder, by run and by the Dask worker and thread that own it.
_children: dict[tuple[str, str, int], tuple[Worker, Path]] = {}


@dataclass(frozen=True)
class Parcel:
    """A pickled ``job``, whose paths are portable. The contents of its ``files`` travel beside it.

    ``sources`` has the text of the local ``plugins``, and of the modules beside them.
    """

    run: str
    job: bytes
    files: list[Path]
    plugins: dict[str, Path]
    sources: dict[Path, bytes]


def portable(path: Path) -> Path:
    """Relative, and without "..", but as near to other files as before."""
    whole = Path(os.path.abspath(path))  # noqa: PTH100 - a link keeps its own name and place
    return "inputs" / whole.relative_to(whole.anchor)


def perform(parcel: Parcel, *contents: bytes) -> tuple[bytes, dict[str, Any]] | WavestrainError:
    """The result's file and its facts."""
    try:
        child, folder = _child(parcel)
        try:
            _write(folder, dict(zip(parcel.files, contents, strict=True)))
            ending = child.perform(parcel.job, Path("results"), lambda *_: None)
            if isinstance(ending, WavestrainError):
                return ending
            return (folder / ending.folder / RESULT).read_bytes(), ending.facts
        finally:
            for name in ("inputs", "results"):
                shutil.rmtree(folder / name, ignore_errors=True)
    except OSError as error:
        return RunError(f"a Dask worker cannot use its local directory: {error}")


def finish(run: str) -> None:
    """End this run's child processes, even in the middle of a job."""
    for key in list(_children):
        if key[0] == run and (found := _children.pop(key, None)):
            found[0].close()
            shutil.rmtree(found[1], ignore_errors=True)


def _child(parcel: Parcel) -> tuple[Worker, Path]:
    from distributed import get_worker

    host = get_worker()
    if (key := (parcel.run, host.id, threading.get_ident())) not in _children:
        # One that a killed client left behind must not stay for ever.
        for other in [each for each in list(_children) if each[1:] == key[1:]]:
            child, folder = _children.pop(other)
            child.close()
            shutil.rmtree(folder, ignore_errors=True)
        folder = Path(tempfile.mkdtemp(prefix="wavestrain-", dir=host.local_directory))
        _write(folder / "code", parcel.sources)
        plugins = {name: folder / "code" / file for name, file in parcel.plugins.items()}
        threads = os.environ.get("OMP_NUM_THREADS", "")
        _children[key] = Worker(plugins, int(threads) if threads.isdigit() else 1, folder), folder
    return _children[key]


def _write(folder: Path, files: dict[Path, bytes]) -> None:
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
