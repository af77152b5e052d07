"""The small workflow that uses every step, as arguments for calls from Python."""

from functools import cache

from ruamel.yaml import YAML

from helpers import ROOT
from wavestrain.plugin.describe import type_in_words
from wavestrain.plugin.registry import installed

FILE = ROOT / "tests/every_step.yaml"
_DOCUMENT = YAML(typ="safe").load(FILE)
ENTRIES, WATER = _DOCUMENT["steps"], _DOCUMENT["water"]


def step_of(key):
    return installed().steps[ENTRIES[key]["use"]]


def arguments(key):
    """With datasets in place of ids, and whole paths."""
    step = step_of(key)

    def resolved(name, value):
        if isinstance(value, list):
            return [resolved(name, each) for each in value]
        if type_in_words(step.parameters[name].annotation) == "file":
            return FILE.parent / value
        return result(value) if isinstance(value, str) and value in ENTRIES else value

    given = {name: resolved(name, value) for name, value in ENTRIES[key].items() if name != "use"}
    return given | ({step.water_parameter: WATER} if step.water_parameter else {})


@cache
def result(key):
    return step_of(key)(**arguments(key))
