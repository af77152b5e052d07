"""Ochi's statistics against counted slams, and results side by side."""

import numpy as np
import pytest

import wavestrain
from helpers import geometry, slam, warned
from wavestrain import InputError, steps

assess = steps.assess


@pytest.fixture(scope="module")
def barge():
    hydro = steps.bem.solve(
        geometry.box(40, 10, 1.5, size=2),
        np.linspace(0.3, 2.2, 39),
        wave_direction=150,
        rotation_center=(2, 1, 0),
    )
    return steps.motion.rao(hydro, inertia=[7e6, 6e7, 6.5e7], damping=[0, 0, 0, 3e6, 0, 0])


def test_slams_counted_in_a_long_record(barge):
    sea, (x, y, draft) = steps.sea.spectrum(3, 7, wave_direction=150), (19, -2, 1.0)
    found = assess.slamming(barge, sea, [x, y, -draft], threshold_speed=1, duration=2e5)
    step, count = 0.05, 4_000_000
    omega = 2 * np.pi * np.fft.rfftfreq(count, step)
    heave, roll, pitch = barge.rao.values[:, 0, 2:5].T
    rise = np.interp(omega, barge.omega, heave + (y - 1) * roll - (x - 2) * pitch, right=0)
    wave = np.exp(1j * omega**2 / 9.81 * (x * np.cos(np.radians(150)) + y / 2))
    amplitude = np.sqrt(2 * omega[1] * np.interp(omega, sea.omega, sea.spectrum, 0, 0))
    phases = np.exp(2j * np.pi * np.random.default_rng(1).random(len(omega)))
    record = np.fft.irfft((rise - wave) * amplitude * phases) * count / 2
    speeds = (-np.diff(record) / step)[(record[:-1] > draft) & (record[1:] <= draft)]
    assert found.slam_count == pytest.approx((speeds > 1).sum(), rel=0.04)
    short = assess.slamming(barge, sea, [x, y, -draft], duration=1000, risk=0.5)
    assert (speeds > short.design_speed.item()).sum() == pytest.approx(200 * np.log(2), rel=0.25)


def test_a_keel_that_stays_under_has_no_design_speed(barge):
    found = assess.slamming(barge, steps.sea.spectrum(0.3, 9, wave_direction=150), [0, 0, -1.5])
    assert found.design_speed == 0 and "no design speed" in warned(found)


def test_results_of_one_kind_are_laid_side_by_side(barge):
    wedge = geometry.wedge(15, 1)
    low, high = slam.wagner(wedge, 2, "von_karman"), slam.wagner(wedge, 2, "wagner", cells=50)
    table = assess.compare([low, high])
    assert table.peak_force.sel(result="wagner") == high.peak_force
    assert (table.force[table.force_result == 1].values == high.force.values).all()
    assert (table.force_time[table.force_result == 0].values == low.time.values).all()
    heave = assess.compare({"a": barge, "b": barge}, "rao").rao_Heave
    assert heave.values[:39] == pytest.approx(np.abs(barge.rao.values[:, 0, 2]))
    with pytest.raises(InputError, match="must be of one kind, and are motion and pressure"):
        assess.compare([low, barge])
    with pytest.raises(InputError, match="Did you mean 'peak_force'"):
        assess.compare([low, high], "peak_forse")


def test_labels_stay_text(tmp_path):
    workflow = {
        "a": {"use": "geometry.circle", "radius": 1},
        "both": {"use": "assess.compare", "results": {"<img src=x>": "a", "plain": "a"}},
    }
    wavestrain.run({"steps": workflow}, out=tmp_path)
    assert "<img src=x>" not in (tmp_path / "report.html").read_text()
