"""Cost against accuracy for each model of water entry, and slam.bem against the demo."""

import json
import os
import sys
import tempfile
import time
import warnings
from pathlib import Path

from _timing import measure, verdict

from wavestrain import steps

warnings.simplefilter("ignore")
slam = steps.slam
MODELS = {
    **{m: (slam.wagner, {"model": m}) for m in ("von_karman", "wagner", "composite", "mlm")},
    **{f"bem, refinement {r}": (slam.bem, {"refinement": r}) for r in (0.5, 1, 2)},
}


def timed(model, deadrise, /, **options):
    wedge, start = steps.geometry.wedge(deadrise, 1), time.perf_counter()
    result = model(wedge, 1, **options)
    seconds, middle = time.perf_counter() - start, 0.6 * result.duration
    return seconds, (result.force.interp(time=middle) / middle).item(), result.peak_pressure.item()


timed(slam.bem, 60)  # compiles
for deadrise in (15, 30, 60):
    seconds, *exact = timed(slam.similarity, deadrise)
    print(f"{deadrise}°: similarity {seconds:.2f} s")
    for name, (model, options) in MODELS.items():
        seconds, *found = timed(model, deadrise, **options)
        force, peak = (ours / theirs - 1 for ours, theirs in zip(found, exact, strict=True))
        print(f"  {name:<20} {seconds:6.2f} s   force {force:+7.1%}   peak pressure {peak:+7.1%}")

with tempfile.TemporaryDirectory() as folder:
    entry = {
        "wedge": {"use": "geometry.wedge", "deadrise": 30, "half_beam": 1},
        "impact": {"use": "slam.bem", "section": "wedge", "speed": 5},
    }
    Path(folder, "bem.yaml").write_text(json.dumps({"steps": entry}))
    # Both start with nothing compiled.
    cold = os.environ | {"XDG_CACHE_HOME": folder, "NUMBA_CACHE_DIR": folder}
    demo, bem = (
        measure(
            [sys.executable, "-m", "wavestrain", "run", str(file), "--no-cache"],
            cwd=folder,
            env=cold,
        ).seconds
        for file in (Path(__file__).resolve().parents[1] / "workflows/wedge-panel.yaml", "bem.yaml")
    )
print(f"cold: wedge-panel {demo:.1f} s, a 30° wedge by slam.bem {bem:.1f} s")
sys.exit(not verdict("slam.bem over wedge-panel", bem / demo, 10))
