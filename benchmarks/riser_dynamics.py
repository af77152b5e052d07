"""A riser in time, against MoorDyn at equal accuracy; and the growth of its cost with the mesh."""

import sys
import time
from pathlib import Path

import numpy as np
from _timing import verdict
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from pipes import hung

from lumped_mass import run_moordyn
from wavestrain import steps

PERIODS, MOTIONS = 20, {"heave": [0, 0, 1], "surge": [1, 0, 0]}


def ours(way, elements=None, cycle=None):
    """The range of top tension, the peak moment, and the seconds with the statics included."""
    start, options = time.perf_counter(), {"time_step": cycle and 2 * np.pi / cycle, way: 1}
    riser = hung("A", span=1015.97, elements=elements)
    found = steps.riser.dynamic(riser, 1, duration=2 * np.pi * PERIODS, **options)
    return np.array(
        [found.top_tension_range, found.max_bending_moment, time.perf_counter() - start]
    )


def theirs(way, segments):
    _, tensions, moments, seconds = run_moordyn(segments, 1, MOTIONS[way], PERIODS, update=0.004)
    return np.array([np.ptp(tensions), moments.max(), seconds])


with threadpool_limits(1):
    ours("heave", 20, 16)  # compiles
    exact = np.array([ours(way, 500, 512) for way in MOTIONS])
    runs = {"wavestrain": np.array([ours(way) for way in MOTIONS])}
    runs |= {f"MoorDyn, {n}": np.array([theirs(way, n) for way in MOTIONS]) for n in (200, 400)}
    small, large = (ours("heave", count)[2] for count in (250, 2000))
errors = {name: np.abs(found / exact - 1)[:, :2].max() for name, found in runs.items()}
seconds = {name: found[:, 2].mean() for name, found in runs.items()}
for name in runs:
    print(f"{name}: {seconds[name]:.2f} s, {errors[name]:.2%} off our converged solution")
peer = next((name for name in list(runs)[1:] if errors[name] <= errors["wavestrain"]), name)
met = [
    verdict(f"speed over that of {peer} segments", seconds[peer] / seconds["wavestrain"], 3, True),
    verdict("exponent of time in the elements", np.log(large / small) / np.log(8), 1.15),
]
sys.exit(not all(met))
