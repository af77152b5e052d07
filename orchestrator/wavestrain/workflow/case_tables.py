"""A table of cases, from CSV or xlsx. Its header is the row that names the most params."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from wavestrain import tables
from wavestrain.errors import InputError, shown, suggest
from wavestrain.spreadsheets import is_workbook, read_sheets
from wavestrain.workflow.document import read_value

NAME_COLUMNS = ("case", "name", "case_name", "load_case", "label", "id")
_NOTE_COLUMNS = ("note", "notes", "comment", "comments", "description", "remark", "remarks")
_MAX_BYTES = 50_000_000
_QUANTITY = re.compile(r"([-+\N{MINUS SIGN}]?[\d.,]+(?:[eEdD][-+]?\d+)?)\s*([^\d\s.,].*)?", re.S)


@dataclass(frozen=True)
class _Layout:
    """The header is row ``at`` when ``text`` is split at the ``separator``."""

    sheet: str
    text: str
    separator: str
    at: int
    score: tuple[int, int]


def read_case_rows(
    path: Path, sheet: str | None, known: list[str], most: int
) -> list[tuple[int, str, dict[str, Any]]]:
    """The line, name and values of each case. An empty cell gives no value."""
    layout = _layout(path, sheet, known)
    (top, header), *rows = islice(_rows(layout.text, layout.separator, path), layout.at, None)
    if len(rows) > most + 1:
        raise InputError(f"{path} has {len(rows):,} cases, and the limit is {most:,}")
    headings, units = map(list, zip(*map(tables.split_heading, header), strict=True))
    if rows and _is_units(rows[0][1], headings, known):
        stated = [cell.strip("()[] ") for cell in rows.pop(0)[1]] + [""] * len(units)
        units = [own or below for own, below in zip(units, stated, strict=False)]
    columns = _columns(f"{path}:{top}", headings, known)
    labels = [i for i, name in enumerate(headings) if name in NAME_COLUMNS and i not in columns]
    rows = [(line, row) for line, row in rows if not _is_note(row, 0 in labels)]
    numbers = [
        (
            line,
            [found[1] for i in columns if (found := _QUANTITY.fullmatch("".join(row[i : i + 1])))],
        )
        for line, row in rows
    ]
    tables.check_decimal_mark(path, numbers, layout.separator if len(header) > 1 else "")
    cases = []
    for line, row in rows:
        if any(cell and not "".join(headings[i : i + 1]) for i, cell in enumerate(row)):
            raise InputError(
                f"{path}:{line}: a value has no heading above it on line {top}; name its column. "
                "Between commas, use a decimal point"
            )
        cells = {i: cell for i, cell in enumerate(row) if cell}
        values = {
            name: _value(cells[i], units[i], f"{path}:{line}: {name}")
            for i, name in columns.items()
            if i in cells
        }
        cases.append((line, " ".join(cells[i] for i in labels if i in cells), values))
    return cases


def _rows(text: str, separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    """Those that are not empty, with their lines."""
    if separator == " ":
        rows: Any = (tables.split_row(line, " ") for line in text.split("\n"))
    else:
        rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for count, row in enumerate(rows, 1):
            if any(cells := [cell.strip().strip("\N{ZERO WIDTH SPACE}") for cell in row]):
                yield getattr(rows, "line_num", count), cells
    except csv.Error as error:
        raise InputError(f"{path}:{rows.line_num}: {error}; look for an unclosed quote") from None


def _layout(path: Path, sheet: str | None, known: list[str]) -> _Layout:
    if is_workbook(path):
        texts, separators = read_sheets(path), "\t"
    else:
        texts, separators = {"": tables.read_text(path, _MAX_BYTES)}, ";\t|, "
    if sheet is not None:
        if sheet not in texts:
            raise InputError(f"{path} has no sheet {shown(sheet)}. {suggest(sheet, texts)}")
        texts = {sheet: texts[sheet]}
    names, best = {tables.column_name(name) for name in known}, {}
    for title, text in texts.items():
        layouts = []
        for separator in separators:
            for at, (_, row) in enumerate(islice(_rows(text[:50_000], separator, path), 50)):
                found = [tables.split_heading(cell)[0] for cell in row if cell]
                if matches := sum(name in names for name in found):
                    score = matches, matches - len(found)
                    layouts.append(_Layout(title, text, separator, at, score))
        if layouts:
            best[title] = max(layouts, key=lambda layout: layout.score)
    if not best:
        params = ", ".join(name for name in known if "." not in name) or "there are none"
        raise InputError(
            f"{path} has no header row that names a param ({params}) or a step.parameter"
        )
    if len(best) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(map(shown, best))} could each hold the cases; name "
            "one, as in cases: {file: ..., sheet: ...}"
        )
    return best.popitem()[1]


def _columns(place: str, headings: list[str], known: list[str]) -> dict[int, str]:
    """The param that each column sets."""
    columns: dict[int, str] = {}
    for i, heading in enumerate(headings):
        fits = [name for name in known if tables.column_name(name) == heading]
        if len(fits) > 1:
            raise InputError(f"{place}: '{heading}' could be {' or '.join(fits)}; rename one param")
        if fits and fits[0] in columns.values():
            raise InputError(f"{place}: two columns are named '{heading}'; keep one")
        if fits:
            columns[i] = fits[0]
        elif heading and heading not in (*NAME_COLUMNS, *_NOTE_COLUMNS):
            hint = suggest(heading, [name for name in known if ("." in name) == ("." in heading)])
            raise InputError(
                f"{place}: the column {shown(heading)} is neither a param nor step.parameter, nor "
                f"'name' or 'notes'. {hint}"
            )
    return columns


def _is_units(row: list[str], headings: list[str], known: list[str]) -> bool:
    names = {tables.column_name(name) for name in known}
    cells = [cell for cell, name in zip(row, headings, strict=False) if name in names and cell]
    units = [tables.heading_unit(cell.strip("()[] ")) for cell in cells]
    return bool(units) and all(map(tables.is_unit, units)) and not any(map(str.isdigit, cells))


def _is_note(row: list[str], named: bool) -> bool:
    """A case may be named "#3", but "# 3" is a note."""
    return (
        row[0][:1] == "#"
        and bool(tables.COMMENT.match(row[0]))
        and (not named or row[0][1:2] in " #" or not any(row[1:]))
    )


def _value(cell: str, unit: str, place: str) -> Any:
    if cell[0] in "[{":
        return read_value(cell, place)
    if cell.lower() in ("true", "false"):
        return cell.lower() == "true"
    found = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", cell))
    if not found or (number := tables.parse_number(found[1])) is None:
        return cell
    if found[2] and not tables.is_unit(found[2]):
        return cell  # such as the name of a file
    if unit := found[2] or tables.heading_unit(unit):
        return f"{number:.15g} {unit}"
    return int(number) if number.is_integer() and abs(number) < 1e15 else number
