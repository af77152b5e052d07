"""What a step's docstring declares: its parameters' meaning, its results and its range."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass

_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.M)
_ENTRY = re.compile(r"^(\S.*)\n?((?:[ \t]+.*\n?)*)", re.M)
_OUTPUT = re.compile(r"(\w+)(?:\((.*)\))?\s*(?::\s*(.*?))?(, headline)?")


@dataclass(frozen=True)
class Output:
    """A result variable. A headline is printed at the end of a run."""

    dims: str
    units: str
    headline: bool
    description: str


@dataclass(frozen=True)
class Documentation:
    summary: str
    details: str
    parameters: dict[str, str]
    outputs: dict[str, Output]
    validity: str


def parse_docstring(docstring: str | None) -> Documentation:
    """Read a NumPy-style docstring with the sections Parameters, Returns and Validity.

    An entry of Returns reads ``name(dims) : units``, with ``, headline`` after the units of
    the scalars that matter most.
    """
    opening, *rest = _HEADING.split(inspect.cleandoc(docstring or "") + "\n")
    sections = dict(zip(rest[::2], rest[1::2], strict=True))
    summary, _, details = opening.strip().partition("\n\n")
    parameters = {
        name.strip(): text
        for head, text in _entries(sections.get("Parameters", ""))
        for name in head.partition(":")[0].split(",")
    }
    outputs = {
        match[1]: Output(match[2] or "", match[3] or "", bool(match[4]), text)
        for head, text in _entries(sections.get("Returns", ""))
        if (match := _OUTPUT.fullmatch(head))
    }
    validity = _flowed(sections.get("Validity", ""))
    return Documentation(_flowed(summary), _flowed(details), parameters, outputs, validity)


def _entries(section: str) -> list[tuple[str, str]]:
    return [(head.strip(), _flowed(text)) for head, text in _ENTRY.findall(section)]


def _flowed(text: str) -> str:
    return " ".join(text.split())


def documented[F](**shared: str) -> Callable[[F], F]:
    """Fills each ``{name}`` in a step's docstring with text that several steps share."""

    def fill(function: F) -> F:
        text = function.__doc__ or ""
        indent = "\n    " if "\n    Parameters" in text else "\n"  # Python 3.13 dedents docstrings
        for name, lines in shared.items():
            text = text.replace(f"{{{name}}}", lines.strip().replace("\n", indent))
        function.__doc__ = text
        return function

    return fill
