"""Cells that share their metric, against the same metric from formulas, which no cells share."""

import pytest

from setups import assert_same_solution, box, degree, flow, shell, until


def cartesian_kerr(a):
    half = f"((x^2 + y^2 + z^2 - {a**2}) / 2)"
    r2 = f"({half} + sqrt({half}^2 + {a**2} * z^2))"
    r = f"sqrt({r2})"
    f = f"(2 * {r} * {r2} / ({r2}^2 + {a**2} * z^2))"
    null = [f"(({r} * x + {a} * y) / ({r2} + {a**2}))", f"(({r} * y - {a} * x) / ({r2} + {a**2}))",
            f"(z / {r})"]
    return ({"Spacetime/Model": "kerr schild", "Spacetime/kerr schild/Spin": a},
            {"Spacetime/Model": "expressions", "Spacetime/expressions/Lapse": f"1 / sqrt(1 + {f})",
             "Spacetime/expressions/Shift": "; ".join(f"{f} / (1 + {f}) * {k}" for k in null),
             "Spacetime/expressions/Spatial metric": "; ".join(
                 f"{int(i == j)} + {f} * {null[i]} * {null[j]}"
                 for i in range(3) for j in range(i, 3))})


SCHWARZSCHILD = ({"Spacetime/Model": "schwarzschild"},
                 {"Spacetime/Model": "expressions",
                  "Spacetime/expressions/Coordinates": "spherical",
                  "Spacetime/expressions/Lapse": "sqrt(1 - 2 / x)",
                  "Spacetime/expressions/Spatial metric":
                      "1 / (1 - 2 / x); 0; 0; x^2; 0; (x * sin(y))^2"})

# The flow has none of the symmetries, and a blast that troubles cells.
LOPSIDED = flow("2 + sin(0.3 * x + 0.2 * y - 0.1 * z)", "0.02; -0.01; 0.015",
                "if((x - 5)^2 + (y - 1.3)^2 + (z - 0.9)^2 < 4, 1, 0.1)")
BESIDE_THE_HOLE = box(3, "4, 6, 12", "3, -4.1, -3.3", "7, 4.1, 3.3")

CASES = {
    "shell": (cartesian_kerr(0), {**shell(3, 2, 3, 9), **degree(3), **until(0.5)}),
    "spinning": (cartesian_kerr(0.8), {**shell(3, 2, 3, 9), **degree(2), **until(0.5)}),
    "local steps": (cartesian_kerr(0), {**shell(3, 2, 3, 3000), **degree(1), **until(60),
                                        "Mesh/shell/Radial cells": 2}),
    "refined box": (cartesian_kerr(0), {**BESIDE_THE_HOLE, **degree(2), **until(0.5),
                                        "Mesh/Static level": "if(x < 4, 1, 0)"}),
    "adaptive": (cartesian_kerr(0), {**BESIDE_THE_HOLE, **degree(1), **until(1),
                                     "Adaptivity/Levels": 1}),
    "sector": (SCHWARZSCHILD, {**box(3, "4, 4, 32", "3, 1, 0", "9, 2, 2*pi", "false, false, true"),
                               **degree(2), **until(1)}),
}


@pytest.mark.parametrize("case", CASES)
def test_sharing_changes_nothing(wform, case):
    (built_in, formulas), setup = CASES[case]
    shared = wform.defaults(LOPSIDED, built_in, setup)
    assert shared.history["troubled_cells"].max() > 0
    assert_same_solution(wform.defaults(LOPSIDED, formulas, setup), shared, 1e-10)

    # Three ranks leave most cells without their twins.
    assert_same_solution(wform.defaults(LOPSIDED, built_in, setup, ranks=3), shared, 0)


def test_the_groups_of_local_steps_are_among_the_cases(wform):
    (built_in, _), setup = CASES["local steps"]
    local, common = (wform.defaults(LOPSIDED, built_in, setup, {"Time/Local steps": choice})
                     for choice in ("true", "false"))
    assert local.work < 0.8 * common.work
