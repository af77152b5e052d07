"""Child processes, Dask, interruptions and a shared cache."""

import os
import random
import resource
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import psutil
import pytest
import xarray as xr
from distributed import Client

import campaigns
import wavestrain
from campaigns import RUN, calls, counts, rows, start, values, wait_for, write
from helpers import WORKFLOWS, cli
from wavestrain.engine.cache import Cache


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    campaigns.set_up(tmp_path, monkeypatch)


def sweep(count, seconds=0):
    write(f"sweep: {{x: {{start: 1, stop: {count}, count: {count}}}, seconds: [{seconds}]}}")
    return [x**2 + 1.5 for x in range(1, count + 1)]


def alive(pid):
    return psutil.pid_exists(pid) and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE


def heed_ctrl_c():
    """A shell starts background jobs with SIGINT ignored, and their children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.parametrize(
    "options",
    [[], ["--jobs", 2], pytest.param(["--scheduler", "local"], marks=pytest.mark.slow)],
    ids=str,
)
def test_a_failure_or_a_crash_spares_the_other_cases_and_a_rerun_does_the_rest(
    options, monkeypatch
):
    write("cases: [{x: 1}, {x: 2, how: crash}, {x: 3, how: too hot}, {x: 4, how: exit}, {x: 5}]")
    result = cli(*RUN, *options)
    assert result.exit_code == 1 and "3 of 5 cases failed" in result.stderr
    assert values() == pytest.approx([2.5, np.nan, np.nan, np.nan, 26.5], nan_ok=True)
    for row, cause in zip(rows()[1:], ("SIGSEGV", "ValueError: too hot", "status 7"), strict=False):
        assert row["status"] == "failed" and cause in row["error"] and cause in result.stderr
        assert cause in Path("out/report.html").read_text()
    assert list(wavestrain.open("out").failed) == [2, 3, 4]
    monkeypatch.setenv("TOY_MENDED", "1")
    assert cli(*RUN, *options).exit_code == 0 and counts() == {"first": 0, "work": 3}
    assert not any(alive(pid) for _, pid in calls())


def test_if_every_case_fails_the_last_results_stay():
    expected = sweep(2)
    assert cli(*RUN).exit_code == 0
    result = cli(*RUN, "--set", "how=no luck")
    assert result.exit_code == 1 and "and 1 more: step 'work'" in result.stderr
    assert values() == expected


def test_independent_steps_run_at_once_with_a_share_of_the_threads(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    steps = {name: {"use": "toy.work", "x": x, "seconds": 1} for x, name in enumerate("abcd")}
    results = wavestrain.run({"steps": steps}, plugins=["toys.py"], jobs=2)
    assert [results[name].value for name in "abcd"] == [0, 1, 4, 9]
    assert len({pid for _, pid in calls()}) == 2
    assert results["a"].threads == max(1, len(os.sched_getaffinity(0)) // 2)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_keeps_what_is_finished_and_leaves_no_process(how):
    write("cases: [{x: 1}, {x: 2}, {x: 3, seconds: 600}, {x: 4, seconds: 600}]")
    run = start("--jobs", "2", stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c)
    wait_for(lambda: len(calls()) == 4)
    os.killpg(run.pid, how)
    said = run.communicate(timeout=30)[1]
    assert how == signal.SIGKILL or (run.returncode == 130 and "Traceback" not in said)
    wait_for(lambda: not any(alive(pid) for _, pid in calls()))
    assert "2 cached, 2 to run" in cli("check", *RUN[1:4]).stdout


@pytest.mark.slow
def test_a_sweep_killed_at_twenty_random_moments_gives_the_results_of_an_unbroken_one():
    text = (WORKFLOWS / "slam-sweep.yaml").read_text().replace("count: 10", "count: 6")
    Path("w.yaml").write_text(text)
    began = time.perf_counter()
    wavestrain.run("w.yaml", out="whole", cache=False, jobs=2)
    moments, took = random.Random(3), time.perf_counter() - began
    for _ in range(20):
        run = start("--jobs", "2")
        time.sleep(moments.uniform(0.5, 3 + took / 10))
        for process in [*psutil.Process(run.pid).children(recursive=True), psutil.Process(run.pid)]:
            if process.is_running():
                process.kill()
        run.wait()
    assert start("--jobs", "2").wait() == 0 and counts()["stress"] < 216
    xr.testing.assert_allclose(
        *(wavestrain.open(f"{f}/cases.nc") for f in ("out", "whole")), atol=0
    )


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers, each a process in a folder of its own."""

    def launch(name, *words):
        (folder := tmp_path / name).mkdir()
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1", "--no-dashboard"]
        process = subprocess.Popen(
            [*command, "--dashboard-address", "127.0.0.1:0"],
            cwd=folder,
            env=os.environ | {"WAVESTRAIN_CACHE": str(folder / "unused"), "TMPDIR": str(folder)},
            stderr=subprocess.DEVNULL,
        )
        stack.callback(lambda: (process.kill(), process.wait()))
        return process

    with ExitStack() as stack:
        file = tmp_path / "scheduler.json"
        launch("scheduler", "scheduler", "--port", "0", "--scheduler-file", file)
        options = ["--scheduler-file", file, "--nthreads", "1", "--no-nanny"]
        workers = [launch(name, "worker", *options) for name in ("one", "two")]
        with Client(scheduler_file=file, set_as_default=False, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield address, workers


@pytest.mark.slow
def test_dask_finishes_when_a_worker_is_killed_midway(cluster):
    (address, workers), expected = cluster, sweep(40, 0.1)
    run = start("--scheduler", address)
    wait_for(lambda: len(calls()) >= 10 and len({pid for _, pid in calls()}) == 2)
    for child in {psutil.Process(pid) for _, pid in calls()}:
        assert Path(child.cwd()).parts[len(Path.cwd().parts)] in ("one", "two")
    workers[0].kill()
    assert run.wait(120) == 0 and values() == expected
    wait_for(lambda: not any(alive(pid) for _, pid in calls()))
    assert not list(Path("two").rglob("*.nc"))


@pytest.mark.slow
def test_a_panel_method_divided_by_frequency_gives_the_same(cluster):
    hydro = {"use": "bem.solve", "mesh": "box", "period": [0.9, 2, 3, 5, "inf"], "gauges": [[3, 1]]}
    box = {"use": "geometry.box", "length": 3, "beam": 2, "draft": 1, "size": 0.5}
    whole = wavestrain.run(workflow := {"steps": {"box": box, "hydro": hydro}}, cache=False)
    divided = wavestrain.run(workflow, scheduler=cluster[0], cache="pieces")
    xr.testing.assert_allclose(divided["hydro"], whole["hydro"], rtol=1e-9, atol=1e-6)
    assert divided.warnings == whole.warnings != {}
    assert len(list(Path("pieces").rglob("result.nc"))) == 1 + 4 + 1


def test_a_local_cluster_listens_on_loopback_only():
    expected = sweep(4, 0.2)
    run = start("--scheduler", "local", "--jobs", "2")
    wait_for(calls)
    family = [psutil.Process(run.pid), *psutil.Process(run.pid).children(recursive=True)]
    sockets = [each for process in family for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
    assert run.wait(120) == 0 and values() == expected


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 10])
def test_the_slam_sweep_is_the_same_wherever_it_runs(count):
    text = (WORKFLOWS / "slam-sweep.yaml").read_text().replace("count: 10", f"count: {count}")
    Path("w.yaml").write_text(text)
    found = []
    for options in ([], ["--jobs", 2], ["--scheduler", "local", "--jobs", 2]):
        assert cli(*RUN, "--no-cache", *options).exit_code == 0
        assert [counts()[step] for step in ("mesh", "strip", "stress")] == [
            count**n for n in (1, 2, 3)
        ]
        found.append(wavestrain.open("out/cases.nc"))
        for name in ("stress.max_von_mises", "stress.max_displacement", "impact.peak_force"):
            assert found[-1][name].values == pytest.approx(found[0][name].values, rel=1e-9)


@pytest.mark.slow
def test_two_runs_share_a_cache_that_keeps_to_its_limit(private_cache, monkeypatch):
    expected = sweep(30, 0.02)
    monkeypatch.setenv("WAVESTRAIN_CACHE_LIMIT", "15 kB")  # Under half of the 30 results.
    runs = [start("--out", out) for out in ("out", "other")]
    assert [run.wait() for run in runs] == [0, 0] and values() == expected
    assert rows("other") == rows()
    assert "exceed the cache's size limit" in cli(*RUN).stderr
    assert sum(usage.size for usage in Cache(private_cache).usage()) <= 15_000


def test_the_longest_unused_entry_goes_first_and_none_that_a_run_is_using(
    private_cache, monkeypatch
):
    def run(value):
        wavestrain.run({"steps": {"a": {"use": "toy.work", "x": value}}}, plugins=["toys.py"])

    cache = Cache(private_cache)
    for x in (1, 2, 1):
        run(x)
    monkeypatch.setenv("WAVESTRAIN_CACHE_LIMIT", str(2.5 * cache.usage()[0].size))
    for x in (3, 1, 3, 2):
        run(x)
    assert [x for x, _ in calls()] == [1, 2, 3, 2]
    with cache.leased():
        assert cache.prune(0) == []
    assert len(cache.prune(0)) == 2


def test_a_cache_that_cannot_be_written_ends_a_sweep_at_once(monkeypatch):
    """A limit on the size of files stands for a full disk."""
    expected = sweep(50)
    full = start(
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    said = full.communicate()[1]
    assert full.returncode == 1 and "cannot write to the cache" in said and len(calls()) < 3
    with monkeypatch.context() as patch:
        patch.setenv("WAVESTRAIN_CACHE", "extra.txt/cache")
        assert "name another folder in WAVESTRAIN_CACHE" in cli(*RUN).stderr
    assert cli(*RUN).exit_code == 0 and values() == expected
