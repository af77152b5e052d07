"""Measured seas: NDBC's spectral and standard meteorological files, and plain tables."""

import re
from pathlib import Path

import numpy as np

from wavestrain import InputError, warn
from wavestrain.tables import parse_number, read_table, read_text

_NDBC = re.compile(r"\s*#?\s*YY(YY)?\s+MM\s+DD\s+hh", re.I)
_DATE = ("yy", "yyyy", "mm", "dd", "hh")


def _ndbc(path: Path, text: str) -> tuple[list[str], list[str], np.ndarray]:
    """The headings after the date, each record's time, and its values; a missing one is NaN."""
    (_, header), *lines = [
        (n, line.replace("#", " ").split())
        for n, line in enumerate(text.split("\n"), 1)
        if line.strip()
    ]
    dated = sum(word.lower() in _DATE for word in header[:5])
    times, rows = [], []
    for number, words in lines:
        if words and words[0].lower() in ("yr", *_DATE):  # units, or a header between joined files
            continue
        values = [np.nan if word == "MM" else parse_number(word) for word in words]
        if len(words) != len(header) or None in values:
            raise InputError(
                f"{path}:{number}: expected {len(header)} numbers, as the header has columns"
            )
        times.append("{}-{:0>2}-{:0>2} {:0>2}:{:0>2}".format(*words[:dated], "00"))
        rows.append(values[dated:])
    if not rows:
        raise InputError(f"{path} holds no records")
    return header[dated:], times, np.array(rows, dtype=float)


def read_spectrum(path: Path, record: str | None) -> tuple[np.ndarray, np.ndarray]:
    """Frequencies in rad/s, and densities per rad/s."""
    if not _NDBC.match(text := read_text(path)):
        return _table_spectrum(path)
    headings, times, densities = _ndbc(path, text)
    if None in (hertz := [parse_number(heading) for heading in headings]):
        raise InputError(
            f"{path}:1: its columns are not frequencies; sea.scatter reads a file of wave heights"
        )
    omega = 2 * np.pi * np.array(hertz, dtype=float)
    if len(omega) < 3 or np.diff(omega, prepend=0).min() <= 0:
        raise InputError(f"{path}:1: it needs three or more frequencies, positive and rising")
    whole = np.flatnonzero(((densities >= 0) & (densities < 999)).all(axis=1))
    if record is None:
        chosen = whole[np.trapezoid(densities[whole], omega).argsort()[-1:]]
        if len(times) > 1 and len(chosen):
            warn(
                f"{path.name} holds {len(times)} spectra. The highest, of {times[chosen[0]]}, "
                f"is used; 'record' chooses another."
            )
    elif record.isdecimal():
        chosen = whole[whole == int(record) - 1]
    else:
        chosen = whole[[times[i].startswith(record.replace("T", " ")[:16]) for i in whole]]
    if len(chosen) != 1:
        raise InputError(
            f"{path} has {len(chosen)} whole spectra that match; give a number from 1 to "
            f"{len(times)}, "
            f"or a time from {times[0]} to {times[-1]}",
            "record",
        )
    return omega, densities[chosen[0]] / (2 * np.pi)


def _table_spectrum(path: Path) -> tuple[np.ndarray, np.ndarray]:
    table = read_table(path)
    in_hertz, in_radians = table.find(["frequency", "f", "freq"]), table.find(["omega"])
    if (column := in_hertz if in_radians is None else in_radians) is None:
        raise InputError(f"{path} needs a header: frequency (Hz) or omega (rad/s), and spectrum")
    unit = table.units[column].lower() or ("hz" if in_radians is None else "rad/s")
    omega = (
        table.numbers(column, "Hz") * 2 * np.pi
        if unit.endswith("hz")
        else table.numbers(column, "rad/s")
    )
    column = table.locate({"spectrum": ("s", "density", "spectral_density")})["spectrum"]
    per = table.units[column].lower()  # "m^2 s" does not say, and follows the frequency
    if "rad" in per:
        density = table.numbers(column, "m^2 s/rad")
    else:
        density = table.numbers(column, "m^2 s") / (
            2 * np.pi if "hz" in per or unit.endswith("hz") else 1
        )
    order = omega.argsort()
    if (
        len(bad := np.flatnonzero((omega < 0) | (density < 0)))
        or len(omega) < 3
        or not np.diff(omega[order]).all()
    ):
        line = table.lines[bad[0] if len(bad) else 0]
        raise InputError(
            f"{path}:{line}: a spectrum needs three or more distinct frequencies, and nothing "
            f"negative"
        )
    return omega[order][omega[order] > 0], density[order][omega[order] > 0]


def read_sea_states(path: Path) -> tuple[np.ndarray, bool]:
    """Rows of hs, tp and weight, and whether they are single records that still need binning."""
    if _NDBC.match(text := read_text(path)):
        headings, _, values = _ndbc(path, text)
        headings = [heading.upper() for heading in headings]
        if not {"WVHT", "DPD"} <= set(headings):
            raise InputError(f"{path}:1: it has no columns WVHT and DPD")
        pairs = values[:, [headings.index("WVHT"), headings.index("DPD")]]
        pairs = pairs[((pairs > 0) & (pairs < 99)).all(axis=1)]
        return np.column_stack([pairs, np.ones(len(pairs))]), True
    table = read_table(path)
    if not table.names:
        raise InputError(
            f"{path} needs a header: hs, tp, and probability or count; one sea state to a row"
        )
    columns = table.locate({"hs": ("hm0", "wvht"), "tp": ("dpd", "peak_period")})
    weight = table.find(["probability", "count", "occurrences", "hours", "weight", "share"])
    if weight is None and table.width > 2:
        warn(f"{path.name} has no column probability or count, so each row is taken as one record.")
    weights = (
        np.ones(len(table.rows))
        if weight is None
        else table.numbers(weight, table.units[weight].lower() or "1")
    )
    rows = np.column_stack(
        [table.numbers(columns["hs"], "m"), table.numbers(columns["tp"], "s"), weights]
    )
    if len(bad := np.flatnonzero((rows[:, :2] <= 0).any(axis=1) | (weights < 0))):
        raise InputError(
            f"{path}:{table.lines[bad[0]]}: hs and tp must be above 0, and no weight below"
        )
    return rows, weight is None
