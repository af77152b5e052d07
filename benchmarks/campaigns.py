"""Many cases: the gain from two processes, the cost of a step against Snakemake's, and growth."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from _timing import measure, verdict
from platformdirs import user_cache_path

PLUGIN = """
import xarray as xr
from wavestrain import kinds, step

@step("trivial.add")
def add(x: int, before: kinds.Table | None = None) -> kinds.Table:
    value = x + (0 if before is None else before["value"].item())
    return xr.Dataset({"value": kinds.variable((), value, "1")})
"""
# `run` blocks, since a shell for each job would cost Snakemake more.
SNAKEFILE = """
rule all:
    input: expand("second/{x}", x=range(config["count"]))
rule first:
    output: "first/{x}"
    run: Path(output[0]).write_text(wildcards.x)
rule second:
    input: "first/{x}"
    output: "second/{x}"
    run: Path(output[0]).write_text(str(int(Path(input[0]).read_text()) + 1))
"""


def ours(text, *options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "w.yaml").write_text(text)
        Path(folder, "trivial.py").write_text(PLUGIN)
        command = [sys.executable, "-m", "wavestrain", "run", "w.yaml", "--plugin", "trivial.py"]
        cache = os.environ | {"WAVESTRAIN_CACHE": f"{folder}/cache"}
        return measure([*command, *options], cwd=folder, env=cache, stderr=subprocess.DEVNULL)


def trivial(count):
    steps = {
        "first": {"use": "trivial.add", "x": "$x"},
        "second": {"use": "trivial.add", "x": 1, "before": "first"},
    }
    sweep = {"x": {"start": 1, "stop": count, "count": count}}
    return ours(json.dumps({"sweep": sweep, "steps": steps}))


def snakemake(count):
    home = user_cache_path("wavestrain") / "snakemake"
    if not (home / "bin/snakemake").exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        subprocess.run([home / "bin/pip", "install", "--quiet", "snakemake"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Snakefile").write_text(SNAKEFILE)
        # On threads, and with its greedy scheduler, it is at its quickest.
        options = ["--cores", "1", "--quiet", "all", "--scheduler", "greedy", "--force-use-threads"]
        command = [home / "bin/snakemake", *options, "--config", f"count={count}"]
        return measure(command, cwd=folder, stderr=subprocess.DEVNULL)


few, thousand, many = map(trivial, (10, 1000, 10_000))
each = (thousand.seconds - few.seconds) / 1980
peer = (snakemake(1000).seconds - snakemake(10).seconds) / 1980
print(f"a trivial step: {each * 1e3:.1f} ms; a job of Snakemake's: {peer * 1e3:.1f} ms")
print(f"1,000 cases: {thousand.seconds:.1f} s; 10,000: {many.seconds:.1f} s")
growth = (many.seconds - few.seconds) / 19_980 / each
met = [
    verdict("time per step over Snakemake's", each / peer, 0.5),
    verdict("time per step at 10,000 cases over that at 1,000", growth, 1.2),
    verdict("GB in the largest process at 10,000 cases", many.peak_gigabytes, 1),
]
slams = (Path(__file__).parents[1] / "workflows/slam-sweep.yaml").read_text()
slams = slams.replace("count: 10", "count: 7")
serial, parallel = (ours(slams, "--jobs", jobs).seconds for jobs in "12")
print(f"343 slams: {serial:.0f} s, and {parallel:.0f} s with --jobs 2")
met.append(verdict("speed with --jobs 2", serial / parallel, 1.7, at_least=True))
sys.exit(not all(met))
