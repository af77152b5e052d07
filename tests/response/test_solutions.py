"""Static, harmonic and transient responses against Navier's series and other closed forms."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lsim

from evidence import closed_form
from helpers import (
    DENSITY,
    YOUNG,
    geometry,
    load,
    navier_series,
    pressure_on,
    response,
    structure,
    warned,
)
from wavestrain import InputError
from wavestrain_plugins.response import factorisation
from wavestrain_plugins.response.oscillators import oscillate

SIDES, THICKNESS, POINT = (1.2, 0.8), 0.01, (0.45, 0.3, 0)
OMEGA, STATIC = navier_series(SIDES, THICKNESS, POINT)
PROBE = {"a": POINT}
MESH = geometry.plate(*SIDES, 0.05)


def pinned(build=structure.plate):
    return build(MESH, "steel", THICKNESS, {"edges": "pinned"})


@given(st.floats(0.5, 300), st.sampled_from([0, 0.02, 0.999, 1, 7]), st.integers(0, 99))
def test_oscillators_match_scipys_matrix_exponential(omega, zeta, seed):
    time, force = np.linspace(0, 1, 21), np.random.default_rng(seed).normal(size=21)
    expected = lsim(([omega**2], [1, 2 * zeta * omega, omega**2]), force, time)[1]
    found = oscillate(time, force[:, None], np.array([omega]), np.array([zeta], float))[:, 0]
    assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("build", "method"),
    [(structure.shell, "modal"), (structure.navier_plate, "modal"), (structure.plate, "direct")],
)
def test_a_sudden_load_follows_naviers_series(build, method):
    result = response.transient(
        pinned(build), load.uniform(MESH, 1e3), PROBE, duration=0.03, method=method
    )
    exact = 1e3 * (1 - np.cos(np.outer(result.time, OMEGA))) @ STATIC
    error = np.abs(result.probe_displacement[:, 0, 2] - exact).max() / exact.max()
    assert error < closed_form(
        "response.transient",
        "a sudden load on a pinned plate: the whole history",
        "Navier's series",
    ).bound(2e-3)
    assert result.largest_displacement[0] == 0


@pytest.mark.parametrize("method", ["modal", "direct"])
@pytest.mark.parametrize("rayleigh", [False, True])
def test_a_damped_ramp_follows_the_series(method, rayleigh):
    low, high = 2 * np.pi * 40, 2 * np.pi * 300
    options = (
        {"rayleigh": {"ratio": 0.05, "frequencies": [40, 300]}} if rayleigh else {"damping": 0.05}
    )
    zeta = 0.05 * ((low * high / OMEGA + OMEGA) / (low + high) if rayleigh else np.ones_like(OMEGA))
    ramp = load.uniform(MESH, 1e3, [[0.002, 0], [0.006, 1]])
    result = response.transient(
        pinned(), ramp, PROBE, duration=0.05, method=method, time_step=1e-4, **options
    )
    time, lowest = result.time.values, np.argsort(OMEGA)[:30]
    factor = np.interp(time, [0.002, 0.006], [0, 1])
    exact = sum(
        STATIC[i]
        * lsim(([OMEGA[i] ** 2], [1, 2 * zeta[i] * OMEGA[i], OMEGA[i] ** 2]), factor, time)[1]
        for i in lowest
    )
    assert len(time) == 501
    assert np.abs(result.probe_displacement[:, 0, 2] / 1e3 - exact).max() < 2e-3 * exact.max()


def test_the_static_correction_makes_one_mode_enough_for_a_slow_load():
    slow = load.uniform(MESH, 1e3, [[0, 0], [20, 1]])
    dynamic, static = response.transient(pinned(), slow, modes=1), response.static(pinned(), slow)
    assert dynamic.max_von_mises == pytest.approx(static.max_von_mises.item(), rel=5e-4)


def test_a_shorter_pulse_gets_more_modes_and_the_convergence_is_reported():
    def struck(length):
        blow = load.point(
            {"at": POINT, "force": [0, 0, 100]}, [[0, 0], [length / 2, 1], [length, 0]]
        )
        return response.transient(pinned(), blow, duration=3 * length, damping=0.02)

    slow, quick = struck(0.05), struck(1e-4)
    assert slow.mode_count < quick.mode_count == quick.trial_modes[-1]
    assert quick.convergence == pytest.approx(
        max(
            abs(quick[k][-2] / quick[k][-1] - 1) for k in ("trial_displacement", "trial_von_mises")
        ).item()
    )
    assert quick.convergence <= 0.005


@pytest.mark.parametrize("method", ["modal", "direct"])
def test_reactions_balance_the_load_and_the_inertia(method):
    """Each mode's reaction is its share of the load, 64 / (pi² m n)², times its dynamic factor."""
    result = response.transient(
        pinned(), load.uniform(MESH, 1e3, [[0, 0], [0.01, 1]]), duration=0.03, method=method
    )
    m, n = np.meshgrid(*[np.arange(1, 100, 2)] * 2)
    phase = np.outer(result.time, OMEGA), np.outer(np.maximum(result.time - 0.01, 0), OMEGA)
    ringing = (
        (np.sin(phase[1]) - np.sin(phase[0]))
        / (0.01 * OMEGA)
        @ (64 / (np.pi**2 * m * n) ** 2).ravel()
    )
    exact = -1e3 * np.prod(SIDES) * (np.minimum(result.time / 0.01, 1) + ringing)
    assert np.abs(result.reaction_force[:, 0, 2] - exact).max() < 4e-3 * np.abs(exact).max()


def test_modal_and_direct_agree_on_a_wet_plate():
    wet, pulse = (
        structure.wet(
            structure.plate(geometry.plate(*SIDES, 0.1), "steel", 0.01, {"edges": "clamped"})
        ),
        load.uniform(MESH, 1e4, [[0, 0], [0.01, 1], [0.02, 0]]),
    )
    modal, direct = (
        response.transient(wet, pulse, damping=0.02, duration=0.06, method=m)
        for m in ("modal", "direct")
    )
    for name in ("max_displacement", "max_von_mises"):
        assert direct[name] == pytest.approx(modal[name].item(), rel=2e-3)


def test_a_harmonic_response_has_the_series_amplitude_and_phase():
    omega, amplitude = np.array([1, OMEGA[0], 900, 2500]), np.array([1e3, 2e3 * np.exp(0.7j)])
    values = np.broadcast_to(amplitude[:, None], (4, 2, MESH.sizes["cell"]))
    result = response.harmonic(
        pinned(), pressure_on(MESH, values, omega=omega, wave_direction=[0.0, 1]), PROBE, 0.03
    )
    ratio = omega[:, None] / OMEGA
    exact = np.outer((1 / (1 - ratio**2 - 0.06j * ratio)) @ STATIC, amplitude)
    assert result.probe_displacement.values[..., 0, 2] == closed_form(
        "response.harmonic", "a pinned plate: amplitude and phase", "Navier's series"
    ).approx(exact, rel=5e-3)
    assert np.angle(result.probe_displacement[1, 0, 0, 2].item(), deg=True) == pytest.approx(
        90, abs=1
    )  # it lags
    static = response.static(pinned(), load.uniform(MESH, 2e3)).max_von_mises.item()
    assert result.largest_von_mises[0, 1] == pytest.approx(static, rel=1e-4)


def test_an_undamped_resonance_is_refused():
    first = 2 * np.pi * response.modes(pinned(), 1).first_frequency.item()
    with pytest.raises(InputError, match="resonance"):
        response.harmonic(pinned(), load.uniform(MESH, 1, omega=first))


def test_inertia_relief_of_a_free_beam():
    """A force at the middle against uniform inertia gives the moment F L / 8."""
    beam = structure.beam(
        geometry.line([0, 0, 0], [6, 8, 0], 8),
        "steel",
        {"shape": "circle", "diameter": 0.1},
        theory="euler_bernoulli",
    )
    push = load.point({"at": [3, 4, 0], "force": [0, 0, 80]})
    with pytest.raises(InputError, match="not supported against this load: 6 of its rigid-body"):
        response.static(beam, push)
    result = response.static(beam, push, inertia_relief=True)
    assert result.max_bending_moment == pytest.approx(100) and result.imbalance == pytest.approx(1)
    assert np.ptp(result.displacement.values[:, 2]) == pytest.approx(
        80e3 / (128 * YOUNG * np.pi * 1e-4 / 64)
    )
    slow = response.transient(
        beam, load.point({"at": [3, 4, 0], "force": [0, 0, 80]}, [[0, 0], [200, 1]])
    )
    assert slow.max_bending_moment == pytest.approx(100, rel=2e-3) and "free to move" in warned(
        slow
    )
    assert beam.mass == pytest.approx(DENSITY * np.pi * 0.025)


def test_freedom_that_the_load_does_not_use_is_no_fault():
    plate = structure.shell(MESH, "steel", THICKNESS, {"edges": ["uz"]})
    result = response.static(plate, load.uniform(MESH, 1), PROBE)
    assert (
        result.probe_displacement[0, 2] == pytest.approx(STATIC.sum(), rel=1e-4)
        and warned(result) == ""
    )


def test_mumps_and_superlu_agree(monkeypatch):
    small = response.modes(pinned(), 5).frequency.values
    monkeypatch.setattr(factorisation, "_LARGE", 0)
    assert response.modes(pinned(), 5).frequency.values == pytest.approx(small, rel=1e-9)


@pytest.mark.parametrize(
    ("pressure", "expected"),
    [
        (1e4, []),
        (3e4, ["Large deflection"]),
        (1e5, ["yield stress of 235 MPa", "Large deflection"]),
    ],
)
def test_yield_and_large_deflection_are_flagged(pressure, expected):
    said = warned(response.static(pinned(), load.uniform(MESH, pressure * 1.1)))
    assert [
        words for words in ("yield stress of 235 MPa", "Large deflection") if words in said
    ] == expected


def test_a_load_that_only_accelerates_a_free_body_strains_nothing():
    result = response.transient(
        structure.plate(MESH, "steel", 0.01), load.uniform(MESH, 1e3), duration=0.01
    )
    assert result.max_von_mises == 0 and result.mode_count == 20


def test_a_zero_load_gives_zero():
    result = response.transient(pinned(), load.uniform(MESH, 0), duration=0.01)
    assert result.max_von_mises == 0 and "is zero" in warned(result)


@pytest.mark.parametrize(
    ("solve", "options", "extra", "message"),
    [
        (response.transient, {}, {}, "say for how long"),
        (response.transient, {"omega": 1}, {}, "use response.harmonic"),
        (response.harmonic, {}, {}, "this load is static"),
        (response.transient, {}, {"duration": 1, "time_step": 1e-9}, "the limit is 200,000"),
        (
            response.static,
            {},
            {"probes": {"p": [600, 400, 0]}},
            r"probes.p: the point lies 719.\d m from",
        ),
    ],
)
def test_bad_requests_are_refused(solve, options, extra, message):
    with pytest.raises(InputError, match=message):
        solve(pinned(), load.uniform(MESH, 1, **options), **extra)
