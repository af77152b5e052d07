"""Riser A of Katifeoglou (2016) in MoorDyn, as an independent solution."""

import tempfile
import time
from pathlib import Path

import moordyn
import numpy as np

_INPUT = """\
--------------------- MoorDyn Input File ------------------------------------
Riser A
----------------------- LINE TYPES ------------------------------------------
TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx
(name) (m) (kg/m) (N) (N-s/-) (N-m^2) (-) (-) (-) (-)
pipe 0.429 242.696 5.87913e9 -0.5 1.22090e8 1 1 0 0
---------------------- POINT PROPERTIES --------------------------------
ID Type X Y Z Mass Volume CdA Ca
(#) (-) (m) (m) (m) (kg) (m^3) (m^2) (-)
1 Fixed -1015.97 0 -1810 0 0 0 0
2 Coupled 0 0 -10 0 0 0 0
---------------------- LINES ----------------------------------------
ID LineType AttachA AttachB UnstrLen NumSegs LineOutputs
(#) (name) (#) (#) (m) (-) (-)
1 pipe 1 2 2400 {segments} -
---------------------- OPTIONS -----------------------------------------
0 writeLog
{step} dtM
rk2 tScheme
9.81 g
3e5 kBot
3e4 cBot
1025 WtrDnsty
1810 WtrDpth
0 TmaxIC
1 ICgenDynamic
1 disableOutput
------------------------- need this line --------------------------------------
"""


def run_moordyn(segments, omega, direction, periods, update=0.02):
    """Times, top tensions and largest moments in the last period; and the seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "riser.txt")).write_text(
            _INPUT.format(segments=segments, step=0.2 / segments)
        )
        system, rest = moordyn.Create(str(file)), np.array([0, 0, -10.0])
        moordyn.SetVerbosity(system, moordyn.LEVEL_ERR)
        moordyn.Init(system, rest.tolist(), [0, 0, 0])
        line, top, period = (
            moordyn.GetLine(system, 1),
            moordyn.GetPoint(system, 2),
            2 * np.pi / omega,
        )
        times = np.arange(0, periods * period + update, update)
        moved = (
            (1 - np.cos(np.pi * np.minimum(times / (2 * period), 1))) / 2 * np.cos(omega * times)
        )
        places, found, start = rest + np.outer(moved, direction), [], time.perf_counter()
        for at, place, speed in zip(times, places, np.diff(places, axis=0) / update, strict=False):
            moordyn.Step(system, place.tolist(), speed.tolist(), at, update)
            if at > (periods - 1) * period:
                bend = max(moordyn.GetLineNodeCurv(line, i) for i in range(segments // 3))
                found.append(
                    (at + update, np.linalg.norm(moordyn.GetPointForce(top)), 1.22090e8 * bend)
                )
        seconds = time.perf_counter() - start
        moordyn.Close(system)
    return *np.transpose(found), seconds
