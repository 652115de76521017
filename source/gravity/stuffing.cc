#include <wform/gravity/stuffing.h>

namespace wform
{
Stuffing::Stuffing(const NodalSpace &space, const GravityDomain &domain, const CellQuadrature &rule,
                   const double mass)
    : momentum(rule.volumes.size()), space(space), domain(domain), rule(rule),
      weights(rule.volumes.size())
{
  // A horizon's isotropic radius is at least half of its irreducible mass. Within that, the smaller
  // the source, the nearer the slice is to the true one, while the mesh resolves it.
  const double core = std::min(0.5 * mass, 3 * space.finest_width());

  // What is left of that error makes the mass drift, as the inverse cube of this radius. But the
  // hole also gets any energy that cooling takes from the gas inside it.
  shell_radius = std::min(8 * mass, 0.75 * domain.reach());

  Simd total = 0.;
  for (unsigned int batch = 0, i = 0; batch < rule.n_batches; ++batch)
    for (unsigned int q = 0; q < rule.n_points; ++q, ++i) {
      for (unsigned int lane = 0; lane < n_lanes; ++lane) {
        const Point outward = domain.radius_vector(rule.position(batch, lane, q));
        const double r = std::sqrt(dot(outward, outward));
        const auto bump = [](const double x) { return std::pow(std::max(1 - x * x, 0.), 2); };

        // Outside, X = -2 pi / r^2 times the integral of r^3 S.
        for (unsigned int a = 0; a < 3; ++a)
          momentum[i][a][lane] = -315 / (16 * pi * std::pow(core, 5)) * bump(r / core) * outward[a];
        weights[i][lane] = rule.volumes[i][lane] * bump(3 * (r / shell_radius - 1));
      }
      total += weights[i];
    }
  const double sum = space.communicator.sum(sum_of_lanes(total));
  for (Simd &weight : weights)
    weight /= sum;
}

double Stuffing::mean(const Nodal &psi_excess) const
{
  PointValues psi(rule.n_points);
  Simd sum = 0.;
  for (unsigned int batch = 0, i = 0; batch < rule.n_batches; ++batch) {
    rule.evaluate(batch, psi_excess.data(), CellQuadrature::values, psi);
    for (unsigned int q = 0; q < rule.n_points; ++q, ++i)
      sum += weights[i] * psi.values[q];
  }
  return space.communicator.sum(sum_of_lanes(sum));
}

double Stuffing::rate(const Potentials &potentials, EllipticSolver &calculus) const
{
  PointValues psi(rule.n_points);
  PointValues shift(rule.n_points);
  std::vector<Matrix<Simd>> derivatives(rule.n_points);
  Simd sum = 0.;
  for (unsigned int batch = 0; batch < rule.n_batches; ++batch) {
    const Simd *const weight = &weights[std::size_t{batch} * rule.n_points];
    rule.evaluate(batch, potentials.psi_excess.data(), CellQuadrature::both, psi);
    calculus.differentiate(rule, batch, potentials.shift, derivatives);
    for (unsigned int q = 0; q < rule.n_points; ++q)
      sum += weight[q] * (1. + psi.values[q]) * trace_of(derivatives[q]) / 6.;
    for (unsigned int d = 0; d < domain.dimension; ++d) {
      rule.evaluate(batch, &potentials.shift[std::size_t{d} * space.size()], CellQuadrature::values,
                    shift);
      for (unsigned int q = 0; q < rule.n_points; ++q)
        sum += weight[q] * shift.values[q] * psi.slopes[d][q];
    }
  }
  return space.communicator.sum(sum_of_lanes(sum));
}

// The last maximal slice of a hole has X = (3 sqrt(3) / 8) M^2 / r^2, and psi - 1 is about M / 2 r.
double Stuffing::response(const double present_mean) const
{
  const double mass = 2 * shell_radius * present_mean;
  return 4 / (3 * std::sqrt(3.) * mass) / (2 * shell_radius);
}
} // namespace wform
