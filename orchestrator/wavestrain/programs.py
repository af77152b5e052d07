"""Running another solver from a step."""

import os
import shutil
import subprocess
import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from wavestrain.errors import StepError


class ProgramError(StepError):
    """A program failed. ``tail`` has the last lines of its ``log``."""

    def __init__(self, message: str, log: Path, tail: Sequence[str] = ()) -> None:
        super().__init__(f"{message}. Its log is {log}")
        self.log, self.tail = log, list(tail)


def run_program(
    command: Sequence[str | Path],
    log: Path,
    *,
    folder: Path | None = None,
    time_limit: float | None = None,
    environment: Mapping[str, str] | None = None,
    on_line: Callable[[str], None] | None = None,
) -> None:
    """Run a program to its end, without a shell. Raises ProgramError unless it succeeds.

    Parameters
    ----------
    command
        The program and its arguments, each of which reaches it as it is.
    log
        The file for all that it prints.
    folder
        Where it runs; by default beside the log.
    time_limit
        In seconds.
    environment
        Variables to set, beside our own.
    on_line
        Sees each line as it is printed, to show progress. If that raises, the program is ended,
        as it is with all its children on Ctrl-C or at the time limit.
    """
    if isinstance(command, str):
        raise TypeError("give the command as a list of words; no shell splits it")
    words, variables = [str(word) for word in command], os.environ | dict(environment or {})
    name, tail, late = Path(words[0]).name, deque[str](maxlen=40), threading.Event()
    if not (program := shutil.which(words[0], path=variables.get("PATH"))):
        raise StepError(f"the program {words[0]} is not installed, or is not on the PATH")
    with (
        log.open("w", encoding="utf-8", buffering=1) as file,
        subprocess.Popen(
            [Path(program).absolute(), *words[1:]],
            cwd=folder or log.parent,
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as process,
    ):

        def expire() -> None:
            late.set()
            _end(process.pid)

        timer = threading.Timer(time_limit or threading.TIMEOUT_MAX / 2, expire)
        timer.daemon = True
        try:
            timer.start()
            for line in process.stdout or ():
                file.write(line)
                tail.append(line.rstrip())
                if on_line:
                    on_line(line)
            process.wait()
        finally:
            timer.cancel()
            if process.poll() is None:
                _end(process.pid)
    if late.is_set():
        raise ProgramError(f"{name} was stopped at its time limit of {time_limit:g} s", log, tail)
    if process.returncode:
        how = (
            f"status {process.returncode}"
            if process.returncode > 0
            else f"signal {-process.returncode}"
        )
        last = next((line.strip() for line in reversed(tail) if line.strip()), "nothing")
        raise ProgramError(f"{name} ended with {how}, and last said: {last[:200]}", log, tail)


def _end(pid: int) -> None:
    """With its children. They stay in our process group, so that they end with a worker too."""
    import psutil

    with suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in [parent, *parent.children(recursive=True)]:
            with suppress(psutil.Error):
                process.kill()
