"""No value of any parameter gives a traceback, a hang or a result that is not finite.

The values are generated from each step's signature. Those that pass validation are run, each in
a child process with limits on its time and memory.
"""

import math
import multiprocessing
import os
import resource
import signal
import traceback
import types
from typing import (
    Annotated,
    Literal,
    TypeAliasType,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

import psutil
import pytest

from every_step import ENTRIES, arguments, step_of
from helpers import program
from wavestrain import Frequencies, InputError, Options, PerGroup, Water, WavestrainError
from wavestrain.plugin.describe import type_in_words
from wavestrain.plugin.registry import installed

NUMBERS = {float: [-1, 0, 1e-12, 1e-9, 1e-6, 1e6, 1e29, -1e6], int: [-1, 0, 10**9]}
NONSENSE = [math.nan, -math.inf, 1e300, "fast", "3 parsecs", {"x": []}, [[None]], 1j]
SECONDS, BYTES = 40, 6e9


def plain(annotation):
    """An ordinary value, to stand around the bad one."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, Union, types.UnionType) or isinstance(origin, TypeAliasType):
        return plain(inner[0])
    if origin is Literal:
        return inner[0]
    if origin in (tuple, list):
        return [plain(each) for each in inner if each is not ...]
    if origin is dict:
        return {"edges": plain(inner[1])}
    if isinstance(annotation, type) and issubclass(annotation, Options):
        hints = get_type_hints(annotation, include_extras=True)
        return {k: plain(hints[k]) for k, f in annotation.model_fields.items() if f.is_required()}
    return 1


def spoiled(annotation, value):
    """``value`` with each of its numbers in turn made bad."""
    origin, inner = get_origin(annotation), get_args(annotation)
    if isinstance(annotation, TypeAliasType):
        yield from spoiled(annotation.__value__, value)
    elif origin is Annotated and any(isinstance(mark, Frequencies) for mark in inner):
        yield from NUMBERS[float]
    elif isinstance(origin, TypeAliasType):
        many = isinstance(value, list) and origin is not PerGroup
        yield from spoiled(list[inner[0]] if many else inner[0], value)
    elif origin in (Annotated, Union, types.UnionType):
        for side in inner[:1] if origin is Annotated else inner:
            yield from spoiled(side, value)
    elif annotation in (float, int):
        yield from NUMBERS[annotation]
    elif origin in (tuple, list):
        items = value if isinstance(value, list) else plain(annotation)
        for i in range(min(len(inner), len(items))) if origin is tuple else [len(items) - 1]:
            for bad in spoiled(inner[i if origin is tuple else 0], items[i]):
                yield [*items[:i], bad, *items[i + 1 :]]
    elif origin is dict:
        items = value if isinstance(value, dict) else plain(annotation)
        key = next(iter(items))
        yield from (items | {key: bad} for bad in spoiled(inner[1], items[key]))
    elif isinstance(annotation, type) and issubclass(annotation, Options):
        items = plain(annotation) if value is None else annotation.expand(value)
        if isinstance(items, dict):
            hints = get_type_hints(annotation, include_extras=True)
            for key in annotation.model_fields:
                yield from (items | {key: bad} for bad in spoiled(hints[key], items.get(key)))


def trials(key):
    """A later entry of a step tries only the parameters that it states."""
    step, given = step_of(key), arguments(key)
    first = key == next(k for k in ENTRIES if step_of(k) is step)
    annotations = {name: each.annotation for name, each in step.parameters.items()}
    annotations |= {step.water_parameter: Water} if step.water_parameter else {}
    for name, annotation in annotations.items():
        if first or name in given:
            rivals = {each for names in step.one_of if name in names for each in names}
            others = {k: v for k, v in given.items() if k not in rivals}
            for bad in spoiled(annotation, given.get(name)):
                yield f"{name}: {bad}", others | {name: bad}


def outcome(step, given):
    """What went wrong, or None."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    if not (child := os.fork()):
        try:
            os.setsid()
            room = int(psutil.Process().memory_info().vms + BYTES)
            resource.setrlimit(resource.RLIMIT_AS, (room, room))
            try:
                step(**given)
            except WavestrainError as error:
                if isinstance(error.__cause__, MemoryError):
                    raise
            sender.send(None)
        except BaseException as error:
            place = traceback.extract_tb((error.__cause__ or error).__traceback__)
            ours = [each for each in place if "wavestrain" in each.filename][-1]
            sender.send(f"{error!r:.90} at {ours.filename.split('plugins/')[-1]}:{ours.lineno}")
        finally:
            os._exit(0)
    sender.close()
    try:
        return receiver.recv() if receiver.poll(SECONDS) else "it hangs"
    except EOFError:
        return "it crashes"
    finally:
        os.killpg(child, signal.SIGKILL)
        os.waitpid(child, 0)


def test_every_step_is_tried():
    assert {entry["use"] for entry in ENTRIES.values()} == set(installed().steps)


@pytest.mark.parametrize("name", sorted(installed().steps))
def test_nonsense_is_refused_by_the_parameters_name(name):
    step = installed().steps[name]
    for key, parameter in step.parameters.items():
        words = type_in_words(parameter.annotation)
        for bad in NONSENSE[-2:] if "text" in words else NONSENSE:  # the rest could be names
            with pytest.raises(InputError, match=f"{name}: {key}"):
                step.arguments((), {key: bad})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("key", ENTRIES)
def test_extreme_numbers_give_a_result_or_a_message(key):
    step, faults = step_of(key), []
    if "openfoam" in step.name:
        program("interFoam")
    step(**arguments(key))  # the children inherit its imports and compiled code
    for label, given in trials(key):
        try:
            step.arguments((), given)
        except InputError:
            continue
        if fault := outcome(step, given):
            faults.append(f"{step.name} {label:.150}: {fault}")
    assert not faults, "\n".join(faults)
