"""A sweep on toy steps, for the tests of cases and of workers."""

import csv
import json
import shutil
import subprocess
import time
from pathlib import Path

from helpers import ROOT, WAVESTRAIN

STEPS = """\
params: {x: 1, base: 1 m, how: fine, seconds: 0, angle: 0}
steps:
  first: {use: toy.length, value: $base, file: extra.txt}
  work: {use: toy.work, x: $x, after: first, how: $how, seconds: $seconds, angle: $angle}
"""
RUN = ["run", "w.yaml", "--plugin", "toys.py", "--out", "out"]


def set_up(folder, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.setenv("TOY_LOG", str(folder / "calls"))
    shutil.copy(ROOT / "tests/host/toys.py", "toys.py")
    Path("extra.txt").write_text("0.5")
    Path("calls").touch()


def write(text):
    Path("w.yaml").write_text(STEPS + text, encoding="utf-8")


def rows(folder="out"):
    with Path(folder, "cases.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def values():
    return [float(row["work.value"] or "nan") for row in rows()]


def counts():
    steps = json.loads(Path("out/run.json").read_text())["cases"]["steps"]
    return {step: count["computed"] for step, count in steps.items()}


def calls():
    """The x and the process of each call of toy.work."""
    return [
        (float(x), int(pid)) for x, pid in map(str.split, Path("calls").read_text().splitlines())
    ]


def start(*options, **keywords):
    return subprocess.Popen(
        [WAVESTRAIN, *RUN, *options],
        stdout=subprocess.DEVNULL,
        stderr=keywords.pop("stderr", subprocess.DEVNULL),
        start_new_session=True,
        **keywords,
    )


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
