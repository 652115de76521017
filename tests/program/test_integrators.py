"""The orders of the integrators in time, also where a multistep method loses its past."""

import numpy as np
import pytest

from setups import (DIFFERENCES, ENERGY_ALONE, assert_same_solution, box, degree, flow, order,
                    until)

MULTISTEP = {"Time/Integrator": "ssp multistep"}
WAVE = {**flow("2 + sin(x - 0.99 * t)", "0.99; 0; 0", 1), **degree(4), **until(6)}


def factor(value):
    return {"Time/Step factor": value}


@pytest.mark.parametrize("name, expected", [("ssp rk3", 3), ("ssp multistep", 3), ("ssp rk4", 4)])
def test_order_on_a_wave(wform, name, expected):
    setup = {"Time/Integrator": name, "Mesh/box/Cells": 32}
    fine, *runs = (wform("smooth_wave.prm", WAVE, setup, factor(f)).points["rho"]
                   for f in (0.1, 1, 0.5))
    errors = [np.abs(run - fine).mean() for run in runs]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(expected, abs=0.15)


@pytest.mark.parametrize("name, expected", [("ssp rk3", 3), ("ssp multistep", 3), ("ssp rk4", 4)])
def test_order_with_a_growing_step_and_a_changing_source(wform, name, expected):
    """The step grows with the scale factor, and only the integrator has an error."""
    errors = [abs(wform("expansion.prm", DIFFERENCES, {"Time/Integrator": name}, factor(f))
                  .points["p"].mean() * 32 / 0.1 - 1) for f in (0.5, 0.25)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(expected, abs=0.2)


def test_the_multistep_method_keeps_its_order_between_outputs(wform):
    outputs = {"Output/Fields": "true", "Output/Field interval": 0.37}
    runs = [wform("smooth_wave.prm", WAVE, MULTISTEP, outputs, factor(f)) for f in (1, 0.5)]
    assert order(*runs) > 2.7


def test_the_multistep_method_takes_one_stage_a_step(wform):
    summary = wform("smooth_wave.prm", MULTISTEP).summary
    stages = summary["point_stages_per_second"] * summary["stepping_seconds"] / summary["points"]
    assert summary["steps"] < stages < summary["steps"] + 10


def test_the_multistep_method_across_adaptation(wform):
    pulse = {**flow("1 + exp(-200 * (x - 0.3 - 0.5 * t)^2)", "0.5; 0; 0", 1), **box(1, 16),
             "Adaptivity/Levels": 3, "Adaptivity/smoothness/Tolerance": 1e-6, **until(0.5)}
    multistep = wform("smooth_wave.prm", pulse, MULTISTEP)
    assert len(set(multistep.history["cells"])) > 1
    assert multistep.error < 2 * wform("smooth_wave.prm", pulse).error
    assert multistep.mass_defect() < 1e-12


# With loans, RK4 redoes no step here until it is well past its stability limit.
@pytest.mark.parametrize("name, factor", [("ssp multistep", 1), ("ssp rk4", 3)])
def test_redone_steps(wform, name, factor):
    result = wform("cold_infall.prm", ENERGY_ALONE,
                   {"Time/Integrator": name, "Time/Step factor": factor})
    assert result.summary["rejected_steps"] > 0
    assert result.mass_defect() < 1e-12
    reference = wform("cold_infall.prm", ENERGY_ALONE).points["rho"]
    assert np.abs(result.points["rho"] / reference - 1).mean() < 0.01


@pytest.mark.parametrize("scheme", [{}, DIFFERENCES], ids=str)
@pytest.mark.parametrize("file", ["tube_mild_blast.prm", "gauge_wave.prm"])
def test_the_multistep_method_resumes_with_its_past(wform, file, scheme):
    setup = {**scheme, **MULTISTEP, "Mesh/box/Cells": 32, "Checkpoint/Step interval": 20,
             "Checkpoint/Keep": 99, **until(0.3)}
    unbroken, broken = (wform(file, setup) for _ in range(2))
    for later in broken.checkpoints[1:]:
        later.rename(wform.folder / later.name)
    resumed = wform(file, setup, directory=broken.directory, flags=["--resume"])
    assert "step 20" in resumed.stdout
    assert_same_solution(unbroken, resumed, 0)
    assert resumed.mass_defect() < 1e-12
