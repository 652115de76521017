"""Stars in their own gravity, for as long as doc/gravity.md states."""

import numpy as np
import pytest

from gravity_setups import (CENTRAL_LAPSE, FROZEN, MASS, UNSTABLE_MASS, frequencies, geometry,
                            speed_change, star)
from setups import until


def test_a_star_rings_for_ten_milliseconds(wform):
    result = wform("star_ringing.prm")
    rows = result.history
    assert rows["min_lapse"][0] == pytest.approx(CENTRAL_LAPSE, abs=2e-5)
    assert rows["adm_mass"] == pytest.approx(MASS, abs=2e-5)
    assert frequencies(result, 2) == pytest.approx([1.4425, 3.954], rel=1e-3)

    # Means over whole periods, which are 140.7 long.
    early, late = (rows["max_density"][np.abs(rows["time"] - middle) < 140.7].mean()
                   for middle in (141, 1889))
    assert late == pytest.approx(early, rel=1e-4)
    assert frequencies(wform("star_ringing.prm", FROZEN), 2) == pytest.approx([2.686, 4.549],
                                                                              rel=1e-3)


@pytest.mark.xfail(reason="a harmonic of the fundamental mode hides it; see doc/gravity.md",
                   strict=True)
def test_a_star_shows_its_second_overtone(wform):
    assert frequencies(wform("star_ringing.prm"), 3)[2] == pytest.approx(5.915, rel=3e-3)


def test_a_hole_keeps_its_mass(wform):
    rows = wform("star_collapse.prm", until(265)).history
    assert rows["horizon_mass"][rows["time"] > 70] == pytest.approx(UNSTABLE_MASS, rel=0.01)


def test_a_star_turns_five_times(wform):
    start, end = wform("star_rotating.prm", until(0)), wform("star_rotating.prm")
    assert end.history["adm_mass"] == pytest.approx(1.468, rel=2e-3)
    assert speed_change(start.points, end.points, 0.8) < 0.02


@pytest.mark.xfail(reason="gas that the corrections have cooled sinks; see doc/gravity.md",
                   strict=True)
def test_its_outer_layers_keep_their_speed(wform):
    start, end = wform("star_rotating.prm", until(0)), wform("star_rotating.prm")
    assert speed_change(start.points, end.points) < 0.02


def test_a_star_in_3d_rests_for_a_period(wform):
    result = wform("star_ringing.prm", geometry("octant", 4, 16), star(1.28e-3, 0), until(141),
                   {"Adaptivity/Levels": 2}, ranks=2)
    assert result.history["adm_mass"] == pytest.approx(MASS, rel=1e-3)
    assert result.history["max_density"] == pytest.approx(1.28e-3, rel=0.02)
    assert result.mass_defect() < 1e-13
