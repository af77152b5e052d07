"""Sweeps and tables of cases: what is run, and what is gathered."""

import math
from pathlib import Path

import openpyxl
import pytest
import xarray as xr

import campaigns
import wavestrain
from campaigns import RUN, calls, counts, rows, values, write
from helpers import cli
from wavestrain.plugin.registry import Registry
from wavestrain.workflow.document import read_document
from wavestrain.workflow.study import load_study


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    campaigns.set_up(tmp_path, monkeypatch)


def loaded(text, **options):
    write(text)
    return load_study(read_document("w.yaml"), Registry([Path("toys.py")]), **options)


def test_a_sweep_computes_what_is_shared_once_and_finds_the_governing_case():
    write(
        "sweep: {base: [1 m, 1000 mm, 2], x: {start: -3, stop: 2, count: 6}, angle: [30]}\n"
        "limits: {work.value: {min: 1, max: 11}}"
    )
    assert "0 cached, 18 to run" in cli("check", *RUN[1:4]).stdout
    result = cli(*RUN)
    assert result.exit_code == 3 and "governing case 13 (base 2, x -3" in result.stdout
    assert counts() == {"first": 2, "work": 12} and len(calls()) == 12
    assert values() == [x**2 + base + 0.5 for base in (1, 1, 2) for x in range(-3, 3)]
    assert list(rows()[0].items())[:4] == [
        *{"base": "1.0", "x": "-3", "angle": "30.0", "first.length": "1.5"}.items()
    ]
    assert [row["case"] for row in rows() if row["status"] == "exceeded"] == ["13"]
    table, results = xr.load_dataset("out/cases.nc"), wavestrain.open("out")
    assert table.base.units == "m" and table.angle.values == pytest.approx(math.pi / 6)
    assert table["work.value"].values.tolist() == values() and results["cases"].equals(table)
    assert (results.governing, results.passed, results["work"].value) == (13, False, 11.5)
    assert [verdict.value for verdict in results.limits] == [1.5, 11.5]
    page = Path("out/report.html").read_text()
    assert "in 1 of 18 cases" in page and "work.value against x" in page

    assert cli(*RUN, "--set", "x=2").exit_code == 0 and values() == [5.5, 5.5, 6.5]
    assert cli(*RUN[:4], "--case", 18).exit_code == 0 and len(calls()) == 12
    assert wavestrain.open("results/w-case")["work"].value == 6.5


def test_rows_combine_with_a_sweep_and_values_flow_between_steps():
    steps = {
        "a": {"use": "toy.length", "value": "$size"},
        "b": {"use": "toy.length", "value": "$a.length"},
        "sum": {"use": "toy.sum", "parts": ["a", "b"]},
    }
    workflow = {
        "steps": steps,
        "water": {"density": "$rho"},
        "cases": [{"name": "short", "size": "5 cm"}, {"size": 200, "b.value": 1}],
        "sweep": {"rho": ["1 t/m^3", 1025]},
    }
    results = wavestrain.run(workflow, plugins=["toys.py"])
    table = results["cases"]
    assert table["sum.length"].values.tolist() == [0.1, 0.1, 201, 201]
    assert table["sum.density"].values == pytest.approx([1000, 1025] * 2)
    assert table.rho.values == pytest.approx([1000, 1025] * 2) and results.passed
    assert "long" in table["warnings"].values[2] and table["name"].values[0] == "short"


TABLES = {
    "plain": "name,x,base\nA,1.5,20 mm\nB,2,\n",
    "excel": "\ufeffsep=;\r\nx study;;\r\n;;\r\nName;X;BASE (MM)\r\nA;1,5;20\r\n;;\r\nB;2;\r\n",
    "units below": "case\tx\tbase\n\t[-]\t[mm]\nA\t1.5D0\t20\n# C\t9\t9\nB\t2\n",
    "notes": 'base / mm,Notes,x,Load case,\n20,"one, and\ntwo",1.5,A,\n,,2,B,\n',
    "quoted commas": 'name,x,base\nA,"1,5","20,0 mm"\nB,2,\n',
    "spaces": "name x base (mm)\nA 1.5 20\nB 2\n",
}
EXPECTED = [("A", {"x": 1.5, "base": "20 mm"}), ("B", {"x": 2})]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_a_table_of_cases_reads_the_same_however_it_was_saved(text, encoding):
    Path("c.csv").write_bytes(text.encode(encoding))
    assert [(case.name, case.values) for case in loaded("cases: c.csv").cases] == EXPECTED


def test_a_workbook():
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Storms")
    for row in (
        ["Storms"],
        [],
        [None, "Name", "x", "Base [mm]"],
        [None, "A", 1.5, 20],
        [None, "B", 2],
    ):
        sheet.append(row)
    book.save("c.xlsx")
    cases = loaded("cases: c.xlsx").cases
    assert [(case.name, case.values) for case in cases] == EXPECTED and cases[1].place[-2:] == ":5"
    book.copy_worksheet(sheet)
    book.save("c.xlsx")
    assert len(loaded("cases: {file: c.xlsx, sheet: Storms}").cases) == 2
    with pytest.raises(wavestrain.InputError, match="could each hold the cases"):
        loaded("cases: c.xlsx")
    sheet["C5"] = "=C4*2"
    book.save("c.xlsx")
    with pytest.raises(wavestrain.InputError, match="Storms!C5 has never been computed"):
        loaded("cases: c.xlsx")
    Path("c.xlsx").write_text("x\n1\n")
    with pytest.raises(wavestrain.InputError, match="as a workbook"):
        loaded("cases: c.xlsx")


@pytest.mark.parametrize(
    ("key", "table", "message"),
    [
        ("cases: c.csv", "x,bsae\n1,2", r"c.csv:1: the column 'bsae' .* Did you mean 'base'"),
        ("cases: c.csv", "x,base\n1,2\n1,-2\n2,-2", r"above 0 m .* at c.csv:3 and 1 more"),
        ("cases: c.csv", "x,base (kg)\n1,2", "kg cannot be converted to m"),
        ("cases: c.csv", "x,base\n1,5,2", "c.csv:2: a value has no heading"),
        ("cases: c.csv", "x\n1,500", "c.csv:2: .* decimals or thousands"),
        ("cases: c.csv", "x,X\n1,2", "two columns are named"),
        ("cases: c.csv", "x,base\n#N/A,2\n1,2", "found '#N/A'"),
        ("cases: [{x: 1, y: 2}, {x: 2}]\nwater: {depth: $y}", "", "y: give a value, or"),
        ("cases: c.csv", "1,2\n3,4", "no header row"),
        ("cases: c.csv", "x,base\n", "there are none"),
        ("cases: d.csv", "", "w.yaml:5: cases.* there is no file"),
        ("cases: c.csv\nsweep: {x: [1]}", "x\n1", "w.yaml:6: .* a column of the cases too"),
        ("sweep: {bse: [1], x: []}", "", r"Did you mean 'base'\?\n.*give a list"),
        ("sweep: {x: {start: 1 m, stop: 2, count: 3}}", "", "both ends a unit"),
        (
            "sweep: {x: &r {start: 1, stop: 2, count: 1000000}, base: *r}",
            "",
            "1,000,000,000,000 cases",
        ),
    ],
)
def test_bad_cases_are_refused_before_anything_runs(key, table, message):
    Path("c.csv").write_text(table)
    with pytest.raises(wavestrain.InputError, match=message):
        loaded(key)


def test_names_and_params_stay_text(tmp_path):
    names = ["=1+1", "../../up", "</script><b>", "@Ω;-1"]
    Path("c.csv").write_text("name,x\n" + "".join(f"{name},-{i}\n" for i, name in enumerate(names)))
    write("cases: c.csv\nsweep: {how: [fine, '-<i>']}")
    assert cli(*RUN).exit_code == 1
    assert [row["name"] for row in rows()[::2]] == ["'=1+1", *names[1:3], "'@Ω;-1"]
    assert [rows()[3]["x"], rows()[3]["how"]] == ["-1", "'-<i>"]
    assert wavestrain.open("out/cases.nc")["name"].values[::2].tolist() == names
    page = Path("out/report.html").read_text()
    assert "</script><b>" not in page and "-<i>" not in page and "&lt;/script&gt;&lt;b&gt;" in page
    assert cli(*RUN[:4], "--case", "../../up", "--set", "how=fine").exit_code == 0
    assert [path.name for path in Path("results").iterdir()] == ["w-case"]


def test_the_cases_own_file_is_not_overwritten():
    Path("cases.csv").write_text("x\n1\n")
    write("cases: cases.csv")
    result = cli(*RUN[:4], "--out", ".")
    assert result.exit_code == 2 and "would be overwritten" in result.stderr and not calls()
