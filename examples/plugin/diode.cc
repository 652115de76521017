// A boundary condition: open to gas that leaves, and a wall to gas that would come in. With
// `outflow`, gravity would draw an endless supply of gas through the top of an atmosphere.

#include <wform/plugin.h>

namespace
{
using namespace wform;

class Diode : public BoundaryCondition
{
public:
  using Settings = NoSettings;

  Diode(const Settings &, const Context &context) : source(context.source) {}

  bool needs_interior_values() const override { return true; }

  void attach(const BoundaryPoints &points) override
  {
    for (std::size_t i = 0; i < points.positions.size(); ++i)
      if (points.geometry[i / n_lanes].drift[i % n_lanes] != 0)
        source.reject("'diode' needs a boundary that the shift does not cross");
  }

  void fluxes(double, const NumericalFlux &flux, const FaceStates &faces) override
  {
    for (std::size_t i = 0; i < faces.size; ++i) {
      const Vector<Simd> &outward = faces.geometry[i].normal;
      State<Simd> mirrored = faces.inner[i];
      const Simd leaving = dot(mirrored.momentum(), outward);
      for (unsigned int a = 0; a < 3; ++a)
        mirrored[1 + a] -= 2. * leaving * outward[a];

      // The outer state arrives as the nearest value inside the cell.
      const State<Simd> interior = faces.outer[i];
      const Simd least = std::min(leaving, dot(interior.momentum(), outward));
      faces.outer.set(i, if_less(Simd(0.), least, interior, mirrored));
    }
    flux(faces);
  }

private:
  Entry source;
};

const Registration<BoundaryCondition, Diode>
    diode_plugin("diode", "Open to gas that leaves, and a wall to gas that would come in.");
} // namespace
