"""`shape` tells a periodic signal from noise and from a random walk."""

import numpy as np
import pytest

import boxfilt

pytestmark = pytest.mark.filterwarnings("ignore")
TIME = np.arange(2000)
WAVES = {
    "sine": np.sin(TIME / 8.3),
    "two harmonics": np.sin(TIME / 13.1) + 0.4 * np.sin(2 * TIME / 13.1 + 1),
    "triangle": 2 * abs(TIME / 37.7 % 2 - 1) - 1,
}


@pytest.mark.parametrize("delay", [2, 3, "auto"])
@pytest.mark.parametrize("wave", WAVES)
def test_a_periodic_signal_is_one_loop(wave, delay):
    signal = WAVES[wave] + np.random.default_rng(0).normal(0, 0.1, len(TIME))
    assert list(boxfilt.shape(signal, delay=delay).betti[:2]) == [1, 1]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("delay", [2, 3, (2, 40), "auto"])
def test_noise_and_a_walk_have_no_loop(seed, delay):
    noise = np.random.default_rng(seed).normal(size=len(TIME))
    assert [boxfilt.shape(series, delay=delay).betti[1] for series in (noise, noise.cumsum())] == [0, 0]


def test_a_given_lag_makes_the_same_cloud_as_numpy():
    signal = WAVES["sine"][:300]
    embedded = np.column_stack([signal[:-14], signal[7:-7], signal[14:]])
    ours, theirs = boxfilt.box_filtration(signal, delay=(3, 7)), boxfilt.box_filtration(embedded)
    assert [bars.tolist() for bars in ours.diagrams] == [bars.tolist() for bars in theirs.diagrams]


@pytest.mark.parametrize("delay", [2, "auto"])
def test_a_trend_and_a_code_leave_the_loop(delay):
    random = np.random.default_rng(1)
    signal = WAVES["sine"] + TIME / 100 + random.normal(0, 0.1, len(TIME))
    signal[random.random(len(TIME)) < 0.05] = -999
    assert list(boxfilt.shape(signal, delay=delay).betti[:2]) == [1, 1]
    assert boxfilt.box_filtration(signal, delay=delay, steps=0).parameters["trend"] == pytest.approx(0.01, rel=0.02)
    assert "trend" not in boxfilt.box_filtration(signal, delay=delay, raw_series=True, steps=0).parameters
