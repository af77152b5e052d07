"""The panel method against Capytaine and HAMS. Name parts to run only those."""

import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import capytaine
import numpy as np
from _timing import measure, verdict
from platformdirs import user_cache_path
from threadpoolctl import threadpool_limits

from wavestrain import steps

warnings.simplefilter("ignore")
logging.disable(logging.WARNING)
NAMES = ("added_mass", "radiation_damping", "excitation_force")
PUBLIC = Path(__file__).resolve().parents[2] / "shared/data/public"
PLATFORM = Path(os.environ.get("WAVESTRAIN_PUBLIC_DATA", PUBLIC)) / "hams_deepcwind"
SIZES = {2000: 0.49, 5000: 0.305, 20000: 0.15}
PEERS = {
    "Delhommeau": capytaine.Delhommeau,
    "Delhommeau, single": lambda: capytaine.Delhommeau(floating_point_precision="float32"),
    "Delhommeau, single, Fortran fit": lambda: capytaine.Delhommeau(
        floating_point_precision="float32", finite_depth_prony_decomposition_method="fortran"
    ),
}
# Its FinGreen3D, for finite depth, is left out: that is seven times slower than these.
DEEP_PEERS = PEERS | {"Liang, Wu and Noblesse": capytaine.LiangWuNoblesseGF}


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def ours(count, omega, depth):
    mesh = steps.geometry.cylinder(5, 10, size=SIZES[count])
    options = {"lid": False, "symmetry": False, "water": {"depth": depth}}
    return timed(steps.bem.solve, mesh, omega, **options)


def by_capytaine(like, omega, green):
    """On the panels, headings and water of our result, and by the same formulation."""
    faces = [[node for node in cell if node >= 0] for cell in like.cells.values.tolist()]
    body = capytaine.FloatingBody(
        capytaine.Mesh(like.points.values, faces),
        capytaine.rigid_body_dofs(rotation_center=(0, 0, 0)),
    )
    problems = []
    for each in omega:
        shared = {"body": body, "omega": each, "water_depth": float(like.water_depth), "rho": 1025}
        problems += [capytaine.RadiationProblem(radiating_dof=d, **shared) for d in body.dofs]
        problems += [
            capytaine.DiffractionProblem(wave_direction=heading, **shared)
            for heading in like.wave_direction.values
        ]
    solver = capytaine.BEMSolver(green_function=green, method="direct")
    results, seconds = timed(solver.solve_all, problems, progress_bar=False)
    return capytaine.assemble_dataset(results, hydrostatics=False), seconds


def worst_curve(found, reference):
    """As a share of its own peak, leaving out the curves that symmetry makes nil."""
    worst = 0
    for name in NAMES:
        theirs = reference[name].transpose(*found[name].dims).values
        peaks, errors = (np.abs(each).max(axis=0) for each in (theirs, found[name].values - theirs))
        if name == "excitation_force":
            scale = peaks.max(axis=0)
        else:
            scale = np.sqrt(np.outer(np.diag(peaks), np.diag(peaks)))
        live = peaks > 0.01 * scale
        worst = max(worst, (errors[live] / peaks[live]).max())
    return worst


def per_frequency():
    """One thread each, and one frequency, so ours is not spared the work done once for a mesh."""
    omega = [1.0]
    for count in (2000, 5000):
        for depth, target, greens in ((np.inf, 3, DEEP_PEERS), (20, 10, PEERS)):
            with threadpool_limits(1):
                found, seconds = ours(count, omega, depth)
                peers = {
                    name: by_capytaine(found, omega, make())[1] for name, make in greens.items()
                }
            print(f"{found.sizes['cell']} panels in {depth} m: {seconds:.2f} s")
            print("  " + "; ".join(f"{name} {each:.1f} s" for name, each in peers.items()))
            yield verdict("speed over the fastest", min(peers.values()) / seconds, target, True)


def threads():
    for count, frequencies in ((2000, 20), (5000, 8)):
        seconds = []
        for limit in (1, 2):
            with threadpool_limits(limit):
                seconds.append(ours(count, np.linspace(0.5, 1.5, frequencies), 20)[1])
        yield verdict(f"two threads over one, {count} panels", seconds[0] / seconds[1], 1.6, True)


def memory():
    script = (
        f"from wavestrain import steps; mesh = steps.geometry.cylinder(5, 10, size={SIZES[20000]});"
        "found = steps.bem.solve(mesh, 1, symmetry=False, water={'depth': 20});"
        "assert found.panel_count >= 20000"
    )
    cost = measure([sys.executable, "-c", script])
    print(f"over 20,000 panels: {cost.seconds:.0f} s")
    yield verdict("gigabytes", cost.peak_gigabytes, 16)


def by_hams(omega, headings):
    """In an environment of its own. It uses the mesh's plane of symmetry."""
    home = user_cache_path("wavestrain") / "pyhams"
    if not (home / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", home], check=True)
        subprocess.run([home / "bin/pip", "install", "--quiet", "pyhams==1.3.1"], check=True)
        (home / "ready").touch()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(PLATFORM, Path(folder, "Input"), copy_function=shutil.copyfile)
        Path(folder, "Input").chmod(0o755)
        script = f"""
from pyhams import pyhams
pyhams.create_hams_dirs('.')
pyhams.write_hydrostatic_file('.')
pyhams.write_control_file('.', 200.0, incFLim=0, oFType=4, numFreqs=-{len(omega)},
    minFreq={omega[0]:.4f}, dFreq={omega[1] - omega[0]:.4f}, numHeadings=-{len(headings)},
    dHeading={headings[1]}, numThreads={os.cpu_count()})
pyhams.run_hams('.')
"""
        seconds = measure([home / "bin/python", "-c", script], cwd=folder).seconds
        results = Path(folder, "Output/Wamit_format/Buoy.1")
        return steps.hydro.read(results, water={"depth": 200}), seconds


def platform():
    """Every core for each code, and no lid."""
    omega, headings = 0.02 * np.arange(3, 103), 30 * np.arange(12)
    mesh = steps.geometry.read(PLATFORM / "HullMesh.pnl")
    options = {"wave_direction": headings, "lid": False, "water": {"depth": 200}}
    found, seconds = timed(steps.bem.solve, mesh, omega, **options)
    print(f"DeepCwind, {found.sizes['cell']} panels: {seconds:.1f} s", flush=True)
    theirs, plain = by_capytaine(found, omega, capytaine.Delhommeau())
    yield verdict(f"speed over Capytaine's {plain:.0f} s", plain / seconds, 30, True)
    yield verdict("the worst curve, in % of its peak", 100 * worst_curve(found, theirs), 1)
    hams, other = by_hams(omega, headings)
    print(f"HAMS: {other:.0f} s, {other / seconds:.0f} times ours")
    print(f"  its worst curve: {worst_curve(hams, found):.1%} from ours")


PARTS = {part.__name__: part for part in (per_frequency, threads, memory, platform)}
steps.bem.solve(steps.geometry.cylinder(1, 1, size=0.5), 1)  # imports, and compiled kernels
sys.exit(not all([met for name in sys.argv[1:] or PARTS for met in PARTS[name]()]))  # noqa: C419
