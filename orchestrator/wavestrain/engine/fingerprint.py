"""Digests of everything that a result depends on: code, values and files."""

import ast
import hashlib
import json
import re
import sys
import sysconfig
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from wavestrain.errors import InputError
from wavestrain.plugin.validation import Link

# Parsing only these statements, and not whole files, keeps a cached run quick.
_IMPORT = re.compile(
    r"^[ \t]*(from[ \t]+[\w.]+[ \t]+import[ \t]*(?:\([^)]*\)|.*)|import[ \t]+\w.*)", re.M
)
_OURS = ("wavestrain", "wavestrain_plugins")
type _Scan = tuple[str, list[str], Path]  # a source file's digest, its imports and its path


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def input_digest(path: Path) -> str:
    try:
        return file_digest(path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def jsonable(value: Any, link: Callable[[Link], str], file: Callable[[Path], str]) -> Any:
    """Validated values as JSON data, with links and files put into words as the caller wants."""
    if isinstance(value, Link):
        return link(value)
    if isinstance(value, Path):
        return file(value)
    if isinstance(value, BaseModel):
        value = dict(value)
    if isinstance(value, Mapping):
        return {str(key): jsonable(item, link, file) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item, link, file) for item in value]
    return to_jsonable_python(value, inf_nan_mode="strings") if value != float("inf") else "inf"


class CodeDigests:
    """Digests of a module with all that it imports, at the top or inside functions.

    Source is followed through the module's own package, wavestrain, and whatever lies outside
    site-packages. Other libraries count by their installed version. Nothing is imported.
    """

    def __init__(self) -> None:
        self._scans: dict[str, _Scan | None] = {}
        self._roots: dict[str, Path | None] = {}
        self._digests: dict[tuple[str, bool], str] = {}

    def of(self, module: str, libraries: bool = True) -> str:
        if (module, libraries) not in self._digests:
            sources, versions = self._parts(module)
            parts = {scan[0] for scan in sources.values()}
            self._digests[module, libraries] = digest(
                sorted(parts | versions if libraries else parts)
            )
        return self._digests[module, libraries]

    def beside(self, module: str, folder: Path) -> list[Path]:
        """The source files that ``module`` reaches among the modules and packages in ``folder``."""
        return [
            file
            for name, (_, _, file) in self._parts(module)[0].items()
            if (root := self._root(name.partition(".")[0])) and root.parent == folder
        ]

    def _parts(self, start: str) -> tuple[dict[str, _Scan], set[str]]:
        """The modules that count by their source, and the versions of the others."""
        home = (*_OURS, start.partition(".")[0])
        sources: dict[str, _Scan] = {}
        versions: set[str] = set()
        seen, waiting = {start}, [start]
        while waiting:
            module = waiting.pop()
            top = module.partition(".")[0]
            if top in sys.stdlib_module_names or (root := self._root(top)) is None:
                continue
            if top not in home and str(root).startswith(self._sites):
                versions.update(name for name in self._distributions if top.lower() in name)
            elif scan := self._scan(module, root):
                sources[module] = scan
                waiting += set(scan[1]) - seen
                seen.update(scan[1])
        return sources, versions

    @cached_property
    def _sites(self) -> tuple[str, ...]:
        named = [p for p in sys.path if p.endswith(("site-packages", "dist-packages"))]
        return tuple({sysconfig.get_path("purelib"), *named})

    @cached_property
    def _distributions(self) -> list[str]:
        return [
            info.name.lower() for site in self._sites for info in Path(site).glob("*.dist-info")
        ]

    def _root(self, top: str) -> Path | None:
        """The file or folder of a top-level module."""
        if top not in self._roots:
            from importlib.util import find_spec

            file = getattr(sys.modules.get(top), "__file__", None)
            spec = None if file or top in sys.modules else find_spec(top)
            file = file or (spec.origin if spec else None)
            root = Path(file) if file else None
            self._roots[top] = root.parent if root and root.stem == "__init__" else root
        return self._roots[top]

    def _scan(self, module: str, root: Path) -> _Scan | None:
        if module not in self._scans:
            self._scans[module] = None
            base = root.joinpath(*module.split(".")[1:])
            for file in (base / "__init__.py", base.with_name(base.name + ".py"), base):
                if file.is_file():
                    source = file.read_bytes()
                    package = module if file.stem == "__init__" else module.rpartition(".")[0]
                    imports = list(_imports(source.decode(errors="replace"), package))
                    self._scans[module] = hashlib.sha256(source).hexdigest(), imports, file
                    break
        return self._scans[module]


def _imports(source: str, package: str) -> Iterator[str]:
    for text in _IMPORT.findall(source.replace("\r\n", "\n").replace("\\\n", " ")):
        try:
            statements = ast.parse(text).body
        except SyntaxError:  # prose in a docstring
            continue
        for statement in statements:
            if isinstance(statement, ast.Import):
                yield from (alias.name for alias in statement.names)
            elif isinstance(statement, ast.ImportFrom):
                above = package.rsplit(".", statement.level - 1)[0] if statement.level else ""
                if base := ".".join(filter(None, (above, statement.module))):
                    yield base
                    yield from (f"{base}.{alias.name}" for alias in statement.names)
