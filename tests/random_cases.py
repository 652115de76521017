"""Draws small runs that combine the features at random."""

import dataclasses
import math
import random

import numpy as np

from setups import DIFFERENCES, FIRST_ORDER, LINEAR, VOLUMES, box, degree, flow, until

# By degree: the linear limits of DG with SSP-RK3. The schemes with one value a cell come first.
CFL_NUMBERS = [0.8, 0.409, 0.209, 0.130, 0.089]


@dataclasses.dataclass
class Case:
    """`settings` lacks the density and the pressure, so that they can be given in any unit."""
    settings: dict
    density: str
    velocity: str
    pressure: str
    has_units: bool
    has_gravity: bool

    # What the finest cells would take if all waves were as fast as light.
    steps_of_light: float

    def in_units(self, exponent=0):
        unit = f"2^({exponent})"
        return {**self.settings, **flow(f"{unit} * ({self.density})", self.velocity,
                                        f"{unit} * ({self.pressure})")}


@dataclasses.dataclass
class Domain:
    """`speeds` are the coordinate velocities that are a third of that of light or less."""
    settings: dict
    lower: list
    upper: list
    speeds: list
    sides: str = ""
    may_have_walls: bool = True

    def fraction(self, d):
        """A formula that goes from 0 to 1 along a direction."""
        return f"(({'xyz'[d]} - {self.lower[d]}) / {self.upper[d] - self.lower[d]})"

    def crossing_rate(self, dimension, cells, k):
        """The cells that light crosses in unit time, summed over the directions."""
        nearest = (1 + np.polynomial.legendre.leggauss(k + 1)[0][0]) / 2
        widths = [(upper - lower) / cells for lower, upper in zip(self.lower, self.upper)]
        model = self.settings["Spacetime/Model"]
        if "cylindrical" in model:
            widths[2] *= nearest * widths[0]
        elif "spherical" in model or model == "schwarzschild":
            widths[2] *= self.lower[0] * math.sin(self.lower[1] + nearest * widths[1])
            widths[1] *= self.lower[0]
        return sum(1 / width for width in widths[:dimension])


def spacetime(model, **parameters):
    return {"Spacetime/Model": model, **{f"Spacetime/{model}/{name}": value
                                         for name, value in parameters.items()}}


def draw_domain(rng, dimension, may_gravitate):
    spin = rng.choice([0, 0.5, 0.9]) if dimension > 1 else 0
    poles = "2: axis, 3: axis" if dimension > 1 else ""
    sphere = [3.141592653589793, 1]
    choices = [
        Domain(spacetime("minkowski"), [0, 0, 0], [1, 1, 1], [0.33] * 3),
        Domain(spacetime("minkowski"), [0, 0, 0], [1, 1, 1], [0.33] * 3, "periodic"),
        Domain(spacetime("gauge wave"), [0, 0, 0], [1, 1, 1], [0.3] * 3, "periodic"),
        Domain(spacetime("minkowski cylindrical"), [0, 0, 0], [1, 1, 1], [0.33] * 3, "0: axis"),
        Domain(spacetime("minkowski spherical"), [1, 0, 0], [2, *sphere], [0.33, 0.16, 0.16],
               poles),
        Domain(spacetime("schwarzschild"), [4, 1, 0], [10 if dimension < 3 else 7, 2, 1],
               [0.23, 0.03, 0.03]),
        Domain(spacetime("kerr schild spherical", Spin=spin), [1.4, 0, 0], [4.4, *sphere],
               [0.15, 0.04, 0.04], ", ".join(filter(None, ["0: outflow only", poles])), False)]
    if dimension == 3:
        choices.append(Domain(spacetime("kerr schild", Spin=spin), [3, -2, -2], [7, 2, 2],
                              [0.2] * 3, may_have_walls=False))
    if may_gravitate:
        chart, sides = [("spherical", "0: axis"), ("cylindrical", "0: axis, 2: reflecting"),
                        ("cartesian", "0: reflecting, 2: reflecting, 4: reflecting")][dimension - 1]
        choices += 2 * [Domain(spacetime("self gravity", Coordinates=chart), [0, 0, 0],
                               [10, 10, 10], [0.02, 0.02, 0.002], sides)]
    return rng.choice(choices)


def draw_scheme(rng):
    scheme = dict(rng.choice([degree(1), degree(2), degree(2), degree(3), degree(4), FIRST_ORDER,
                              DIFFERENCES, VOLUMES, LINEAR]))
    if scheme not in (FIRST_ORDER, DIFFERENCES):
        scheme["Scheme/Flux"] = rng.choice(["hybrid", "hybrid", "hll", "hllc", "lax friedrichs"])
    if rng.random() < 0.2:
        scheme["Time/Integrator"] = "ssp rk4"
    return scheme


def draw_gas(rng):
    section = "Equation of state/"
    return rng.choice([
        {section + "ideal gas/Adiabatic index": rng.choice(["1.1", "4/3", "5/3", "2"])},
        {section + "ideal gas/Adiabatic index": "5/3"},
        {section + "Model": rng.choice(["taub mathews", "ryu chattopadhyay", "sokolov"])},
        {section + "Model": "piecewise polytrope"}])


def draw_profile(rng, domain, dimension, decades):
    """A positive formula: a wave, a step or a ball, up to 10^`decades` times its least value."""
    size = round(rng.uniform(0, decades), 1)
    x = [domain.fraction(d) for d in range(dimension)]
    ball = " + ".join(f"({part} - {rng.uniform(0.2, 0.8):.2f})^2" for part in x)
    shape = rng.choice([f"(1 + cos(2 * pi * {rng.choice(x)})) / 2",
                        f"if({rng.choice(x)} < {rng.uniform(0.3, 0.7):.3f}, 1, 0)",
                        f"if({ball} < 0.07, 1, 0)"])
    return f"10^({size} * ({shape} - 1))"


def draw_mesh(rng, domain, dimension, cells):
    corners = [", ".join(map(repr, corner[:dimension])) for corner in (domain.lower, domain.upper)]
    if domain.sides == "periodic":
        return box(dimension, cells, *corners, "true")
    sides = ["prescribed", "outflow only"] + 2 * ["reflecting"] * domain.may_have_walls
    return {**box(dimension, cells, *corners), "Boundary/By id": domain.sides,
            "Boundary/Default": rng.choice(sides)}


def draw_extras(rng, domain, is_nuclear, is_on_zones):
    """Tracers, a source, a carried entropy and adaptivity."""
    size = domain.upper[0] - domain.lower[0]
    extras = {}
    if rng.random() < 0.35:
        first = f"if({domain.fraction(0)} < 0.4, 0.7, 0)"
        extras.update({"Tracers/Names": "a, b", "Tracers/Initial values": f"{first}; 1 - {first}",
                       "Tracers/Fractions": rng.choice(["", "a, b"])})
    if rng.random() < 0.35:
        time = size * rng.choice([1e-4, 0.1, 3])
        name, formula = rng.choice([
            ("Heating", f"-(p - 1e-3 * rho) / {time}"), ("Heating", f"0.1 * rho / {size}"),
            ("Force", f"-0.3 * rho / {size} * sin(pi * {domain.fraction(0)}); 0; 0")])
        extras.update({"Source/Model": "expressions", f"Source/expressions/{name}": formula})
    if rng.random() < 0.2 and not is_nuclear:
        extras["Entropy/Carry"] = "true"
    if rng.random() < 0.35 and not is_on_zones:
        extras.update({"Adaptivity/Levels": 1, "Adaptivity/Step interval": rng.choice([2, 8])})
    return extras


def draw_case(seed):
    rng = random.Random(seed)
    dimension = rng.choice([1, 1, 2, 2, 2, 3])
    scheme = draw_scheme(rng)
    is_on_zones = "finite" in scheme.get("Scheme/Method", "")
    domain = draw_domain(rng, dimension, not is_on_zones)
    gas = draw_gas(rng)
    has_gravity = domain.settings["Spacetime/Model"] == "self gravity"
    is_nuclear = "piecewise polytrope" in gas.values()

    density = draw_profile(rng, domain, dimension, 7)
    temperature = f"10^({rng.uniform(-7, -1 if has_gravity else 1):.1f})"
    pressure = f"{temperature} * {rng.choice([density, draw_profile(rng, domain, dimension, 7)])}"
    if has_gravity or is_nuclear:
        # In solar units, with the matter that gravitates well inside the box.
        unit = "2e-4 * (1e-4 + exp(-(x^2 + y^2 + z^2) / 9))" if has_gravity else "1e-3"
        if has_gravity and dimension == 1:
            unit = unit.replace(" + y^2 + z^2", "")
        density, pressure = f"{unit} * {density}", f"{unit} * {pressure}"
    velocity = "; ".join(
        f"{speed * rng.uniform(-1.6, 1.6):.4f} * sin(pi * {rng.choice([1, 2])} * "
        f"{domain.fraction(rng.randrange(dimension))})" for speed in domain.speeds)

    k = scheme.get("Scheme/Degree", 0)
    cells = max([48, 14, 8][dimension - 1] // (k + 1), 2)
    mesh = draw_mesh(rng, domain, dimension, cells)
    extras = draw_extras(rng, domain, is_nuclear, is_on_zones)
    end = (domain.upper[0] - domain.lower[0]) * [8, 4, 1][dimension - 1]
    finest = cells * 2 ** extras.get("Adaptivity/Levels", 0)
    return Case({**domain.settings, **mesh, **scheme, **gas, **extras, **until(end)}, density,
                velocity, pressure, has_gravity or is_nuclear, has_gravity,
                end * domain.crossing_rate(dimension, finest, k) / CFL_NUMBERS[k])
