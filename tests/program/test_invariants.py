"""What must hold to rounding: conservation, steady states, and independence of ranks and units."""

import numpy as np
import pytest

from setups import (ALL_TROUBLED, FIRST_ORDER, UNIFORM, WALLS, assert_same_solution,
                    assert_uniform, box, degree, flow, shell, until)

HANGING = {"Mesh/Static level": "if(x > 0.3 && y > -0.2 && z > -0.4, 1, 0)"}
BLAST = flow(pressure="if((x-0.9)^2 + (y-0.6)^2 + z^2 < 0.3, 1e3, 1e-6)")
SCHEMES = [degree(1), degree(2), degree(3), degree(4), FIRST_ORDER]


@pytest.mark.parametrize("scheme", SCHEMES + [{**degree(2), **ALL_TROUBLED}], ids=str)
@pytest.mark.parametrize("dimension", [2, 3])
def test_uniform_flow_on_a_curved_mesh_with_hanging_faces(wform, dimension, scheme):
    result = wform.defaults(UNIFORM, shell(dimension, 1), HANGING, scheme, until(1))
    assert result.summary["cells"] > 6 * 2 ** dimension
    assert_uniform(result)


@pytest.mark.parametrize("scheme", [degree(1), degree(3), FIRST_ORDER], ids=str)
@pytest.mark.parametrize("dimension, ranks", [(2, 1), (2, 3), (3, 3)])
def test_a_blast_in_a_curved_vessel_keeps_mass_and_energy(wform, dimension, ranks, scheme):
    result = wform.defaults(BLAST, shell(dimension, 4 - dimension), HANGING, WALLS, scheme,
                            until(0.5), ranks=ranks)
    result.assert_admissible()
    assert result.summary["mass_inflow"] == 0
    assert result.mass_defect() < 1e-12
    energy = result.history["energy"]
    assert np.abs(energy / energy[0] - 1).max() < 1e-12


@pytest.mark.parametrize("scheme", [degree(2), FIRST_ORDER], ids=str)
@pytest.mark.parametrize("dimension, cells, ranks", [(1, 16, 1), (1, 16, 3), (2, 6, 3), (3, 3, 1)])
def test_hanging_faces_on_a_periodic_boundary_conserve_all(wform, dimension, cells, ranks, scheme):
    moving = flow("if(x < 0.3, 5, 1)", "-0.5; 0.4; 0.3", "if(x + y < 0.4, 10, 0.1)")
    result = wform.defaults(moving, box(dimension, cells, periodic="true"), scheme, until(0.3),
                            {"Mesh/Static level": "if(x < 0.3 && y < 0.3, 2, 0)"}, ranks=ranks)
    assert result.summary["cells"] > cells ** dimension
    for name in ("mass", "momentum_1", "momentum_2", "momentum_3", "energy"):
        total = result.history[name]
        assert np.abs(total / total[0] - 1).max() < 1e-12, name


@pytest.mark.parametrize("scheme", [degree(2), FIRST_ORDER], ids=str)
def test_mass_balances_its_inflow_around_a_spinning_hole(wform, scheme):
    result = wform("michel_shell.prm", HANGING, scheme, until(3),
                   {"Spacetime/kerr schild/Spin": 0.9, "Mesh/Global refinements": 1,
                    "Mesh/shell/Inner radius": 1.6})
    assert abs(result.summary["mass_inflow"]) > 1e-5 * result.summary["mass_initial"]
    assert result.mass_defect() < 1e-12


def test_no_mass_crosses_a_wall_that_the_shift_moves(wform):
    result = wform("michel_wedge.prm", WALLS, until(5),
                   {"Spacetime/Model": "kerr schild spherical"})
    result.assert_admissible()
    assert result.summary["mass_inflow"] == 0
    assert result.mass_defect() < 1e-12


@pytest.mark.parametrize("scheme", [degree(3), {**degree(2), **ALL_TROUBLED}, FIRST_ORDER], ids=str)
@pytest.mark.parametrize("file, setup", [
    ("michel_shell.prm", {**HANGING, "Mesh/Global refinements": 1, "End time": 1}),
    ("michel_wedge.prm", {"Mesh/Static level": "if(x < 5, 1, 0)", "End time": 1}),
    ("smooth_wave.prm", {"Problem/expressions/Density": "2 + sin(x)"})])
def test_one_and_three_ranks_agree(wform, file, setup, scheme):
    one, three = (wform(file, setup, scheme, ranks=n) for n in (1, 3))
    assert three.summary["ranks"] == 3
    assert_same_solution(one, three, 1e-11)


@pytest.mark.parametrize("scheme", [degree(2), FIRST_ORDER], ids=str)
def test_more_ranks_than_cells(wform, scheme):
    for dimension in (1, 2):
        assert_uniform(wform.defaults(UNIFORM, box(dimension, 1), scheme, until(9), ranks=3))


@pytest.mark.parametrize("scheme", [degree(2), FIRST_ORDER], ids=str)
@pytest.mark.parametrize("exponent", [100, -100, 600, -600])
def test_scaling_density_and_pressure_scales_the_answer(wform, exponent, scheme):
    def run(scale):
        return wform.defaults(
            flow(repr(scale), "0; 0.3; 0", f"{scale!r} * if(x + y < 0.6, 2^13, 2^(-27))"),
            box(2, 12), scheme, until(0.3))

    scale = 2.0 ** exponent
    assert_same_solution(run(1.0), run(scale), 1e-12, scale)


@pytest.mark.parametrize("size", [2.0 ** -40, 2.0 ** 40])
def test_scaling_lengths_and_times_changes_nothing(wform, size):
    def run(size):
        return wform("tube_mild_blast.prm", box(1, 50, 0, repr(size)), until(repr(0.4 * size)),
                     {"Problem/riemann/Position": repr(size / 2)})

    assert_same_solution(run(1.0), run(size), 1e-12)


@pytest.mark.parametrize("limiter", ["parametrized", "cut-off"])
def test_the_flux_limiter_of_dg_does_not_depend_on_the_ranks(wform, limiter):
    rough = flow("10^(-6 * rand_seed(1))", "0.9 * rand_seed(2) - 0.45; 0; 0",
                 "10^(-9 * rand_seed(3))")
    one, three = (wform.defaults(rough, box(2, 8, "3, 1", "9, 2"), WALLS, until(2),
                                 {"Spacetime/Model": "schwarzschild",
                                  "Scheme/Flux limiter": limiter}, ranks=n) for n in (1, 3))
    assert_same_solution(one, three, 0)
