"""Excel workbooks, as tab-separated text."""

import csv
import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from wavestrain.errors import InputError

MAX_UNPACKED_BYTES = 200_000_000
_MAX_COLUMNS = 1000


def is_workbook(path: Path) -> bool:
    if path.suffix.lower() in (".xls", ".ods", ".xlsb", ".numbers"):
        raise InputError(f"{path}: this format is not read; save it as .xlsx or CSV")
    return path.suffix.lower() in (".xlsx", ".xlsm")


def read_sheets(path: Path) -> dict[str, str]:
    """Each visible sheet by name, a row to a line. Formulas give their last computed values."""
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(part.file_size for part in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path} unpacks to {size:,} bytes; the limit is {MAX_UNPACKED_BYTES:,}"
            )
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(path.read_bytes()), True, data_only=computed)
                for computed in (True, False)
            )
            return {
                sheet.title: _text(path, sheet, formulas[sheet.title])
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception as error:  # a damaged file fails in any of three libraries
        raise InputError(f"cannot read {path} as a workbook: {error}; save it again") from error


def _text(path: Path, sheet: Any, formulas: Any) -> str:
    for each in (sheet, formulas):
        each.reset_dimensions()  # some programs state them wrongly
    writer = csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n")
    for row, written in zip(sheet.iter_rows(), formulas.iter_rows(), strict=True):
        for cell, formula in zip(row, written, strict=True):
            if formula.data_type == "f" and cell.value is None and cell.data_type == "n":
                raise InputError(
                    f"{path}: the formula in {sheet.title}!{formula.coordinate} has never been "
                    "computed; open the workbook in a spreadsheet and save it"
                )
        cells = ["" if cell.value is None else str(cell.value) for cell in row[:_MAX_COLUMNS]]
        writer.writerow([" ".join(cell.splitlines()) for cell in cells] or ["", ""])
    return text.getvalue()
