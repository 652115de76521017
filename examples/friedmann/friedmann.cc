// The smallest Einstein solver: it expands a flat universe by the Friedmann equations,
//
//   (a' / a)^2 = 8 pi E / 3,   a'' / a = -4 pi (E + S) / 3,
//
// with the mean energy density E and the mean trace S of the stress that it reads from the fluid.
//
//   friedmann FILE.prm [Section/Name=value]...

#include <wform/embedding.h>

#include <iomanip>
#include <iostream>

namespace
{
using namespace wform;

/// ds^2 = -dt^2 + a(t)^2 dx^2. The fluid asks for times within its step, so a is a Taylor series.
class Universe : public Spacetime
{
public:
  double scale(const double time) const
  {
    const double s = time - start;
    return a + s * (rate + s * (acceleration / 2 + s * jerk / 6));
  }

  /// Starts a new series, from the matter at that time.
  void update(const double time, const double energy, const double stress)
  {
    const double last_acceleration = acceleration;
    a = scale(time);
    rate = a * std::sqrt(8 * pi / 3 * energy);
    acceleration = -4 * pi / 3 * a * (energy + stress);
    jerk = time > start ? (acceleration - last_acceleration) / (time - start) : 0;
    start = time;
  }

  std::vector<MetricWithDerivatives> evaluate(const double time,
                                              const std::vector<Point> &points) const override
  {
    const double s = time - start;
    MetricWithDerivatives metric{};
    metric.value.lapse = 1;
    for (unsigned int i = 0; i < 3; ++i) {
      metric.value.spatial[i][i] = scale(time) * scale(time);
      metric.derivatives[0].spatial[i][i] =
          2 * scale(time) * (rate + s * (acceleration + s * jerk / 2));
    }
    std::vector<MetricWithDerivatives> everywhere(points.size(), metric);
    return everywhere;
  }

  Chart chart() const override { return Chart::cartesian; }
  bool is_stationary() const override { return false; }

private:
  double start = 0;
  double a = 1;
  double rate = 0;
  double acceleration = 0;
  double jerk = 0;
};

void evolve(const EmbeddedFluid::Options &options, const Communicator &ranks)
{
  Universe universe;
  EmbeddedFluid fluid(options, universe);
  if (ranks.is_root())
    std::cout << "time,scale,energy\n" << std::setprecision(16);

  for (;;) {
    const double a = universe.scale(fluid.time());
    std::vector<double> sums(3);
    for (const Matter &matter : fluid.matter()) {
      sums[0] += matter.volume;
      sums[1] += matter.volume * matter.tensor.energy;
      for (unsigned int i = 0; i < 3; ++i)
        sums[2] += matter.volume * matter.tensor.stress[i][i] / (a * a);
    }
    sums = ranks.sum(sums);
    if (ranks.is_root())
      std::cout << fluid.time() << ',' << a << ',' << sums[1] / sums[0] << '\n';
    if (fluid.time() == fluid.end_time())
      break;

    universe.update(fluid.time(), sums[1] / sums[0], sums[2] / sums[0]);
    fluid.reread_metric();
    fluid.advance_to(std::min(fluid.time() + fluid.next_step(), fluid.end_time()));
  }
  fluid.finish();
}
} // namespace

int main(int argc, char **argv)
{
  const wform::ParallelEnvironment environment(argc, argv);
  const wform::Communicator ranks;
  try {
    if (argc < 2)
      throw wform::InputError("usage: friedmann FILE.prm [Section/Name=value]...");
    evolve({argv[1], {argv + 2, argv + argc}}, ranks);
    return 0;
  } catch (const std::exception &error) {
    if (ranks.is_root())
      std::cerr << "friedmann: " << error.what() << std::endl;
    return 1;
  }
}
