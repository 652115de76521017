#include <wform/schemes/dg/batch_geometry.h>

namespace wform
{
Simd crossing_rate(const Element &element, const BatchGeometry &geometry, const unsigned int d)
{
  const auto length = [](const Vector<Simd> &x) { return std::sqrt(dot(x, x)); };
  if (geometry.step == 0)
    return length(scaled(1. / geometry.volume(0), geometry.direction(0, d).normal));

  Simd rate = 0.;
  Simd stiffness = 0.;
  for (unsigned int line = 0; line < element.n_face_points; ++line)
    for (const std::vector<double> &basis : element.at_ends) {
      Vector<Simd> area{0., 0., 0.};
      Simd response = 0.;
      for (unsigned int j = 0; j < element.n; ++j) {
        const unsigned int node = element.node_behind(2 * d, line, j);
        const Vector<Simd> normal = geometry.direction(node, d).normal;
        const Simd inverse_volume = 1. / geometry.volume(node);
        for (unsigned int a = 0; a < 3; ++a)
          area[a] += basis[j] * normal[a];
        response += basis[j] * basis[j] / element.line.weights[j] * inverse_volume;
        rate = std::max(rate, length(scaled(inverse_volume, normal)));
      }
      stiffness = std::max(stiffness, length(scaled(response, area)));
    }

  // A jump decays at the mean stiffness of the two sides, which for a plain neighbour is n^2 times
  // the rate. SSP-RK3 is stable up to 2.5 on the real axis, and the waves need some of that.
  const Simd damping = 0.5 * (stiffness + 1. * element.n * element.n * rate);
  return std::max(rate, element.cfl_limit / 2.3 * damping);
}
} // namespace wform
