"""The stars and the dust bring their own metric. The solver of the run must find the same."""

import numpy as np
import pytest

from setups import box, until

GRAVITY = {"Spacetime/Model": "self gravity", "Boundary/Default": "prescribed"}


def test_a_star_near_mass_shedding_has_the_same_field_in_a_run(wform):
    result = wform.defaults(GRAVITY, box(2, 32, upper=16), until(0), {
        "Spacetime/self gravity/Coordinates": "cylindrical",
        "Boundary/By id": "0: axis, 2: reflecting",
        "Equation of state/ideal gas/Adiabatic index": 2,
        "Problem/Model": "equilibrium star", "Problem/equilibrium star/Axis ratio": 0.6})
    # The second figure is the central lapse of the self-consistent field.
    assert np.atleast_1d(result.history["adm_mass"])[0] == pytest.approx(1.693, rel=2e-3)
    assert np.atleast_1d(result.history["min_lapse"])[0] == pytest.approx(0.63284, abs=2e-4)


def test_a_run_converges_to_the_exact_density_of_the_dust(wform):
    # By this time the density has risen eightfold. The surface starts on a face.
    errors = [wform.defaults(GRAVITY, box(1, cells, upper=9 + np.sqrt(80)), until(35), {
        "Spacetime/self gravity/Coordinates": "spherical", "Boundary/By id": "0: axis",
        "Problem/Model": "dust ball"}).error for cells in (48, 192)]
    assert errors[1] < min(0.04, errors[0] / 2.5)
