"""Running other people's programs."""

import json
import sys
import time

import psutil
import pytest

from wavestrain import ProgramError, StepError, run_program

FAMILY = """
import subprocess, sys, time
print(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"]).pid, flush=True)
time.sleep(60)
"""


def has_ended(pid):
    for _ in range(100):
        if not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
            return True
        time.sleep(0.05)
    return False


def test_arguments_arrive_as_they_are(tmp_path):
    words = ["two words", "$HOME", "*", "a;b", '"', "κύμα"]
    echo = "import json, sys; print(json.dumps(sys.argv[1:]))"
    run_program([sys.executable, "-c", echo, *words], log := tmp_path / "its log")
    assert json.loads(log.read_text()) == words
    with pytest.raises(TypeError, match="list of words"):
        run_program("echo hello", log)


def test_a_failure_gives_the_last_words_and_the_log(tmp_path):
    with pytest.raises(ProgramError, match=r"status 1, and last said: no mesh. Its log is .*/log"):
        run_program([sys.executable, "-c", "exit('no mesh')"], tmp_path / "log")
    with pytest.raises(StepError, match="not installed"):
        run_program(["no-such-solver"], tmp_path / "log")


def test_the_time_limit_ends_the_children_too(tmp_path):
    with pytest.raises(ProgramError, match="time limit of 2 s") as caught:
        run_program([sys.executable, "-c", FAMILY], tmp_path / "log", time_limit=2)
    assert has_ended(int(caught.value.tail[0]))


def test_ctrl_c_ends_the_children_too(tmp_path):
    def interrupt(line):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_program([sys.executable, "-c", FAMILY], tmp_path / "log", on_line=interrupt)
    assert has_ended(int((tmp_path / "log").read_text()))
