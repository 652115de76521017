#pragma once

#include <wform/output/flow_formulas.h>
#include <wform/output/point_sampler.h>
#include <wform/output/sphere_rule.h>
#include <wform/output/step_table.h>
#include <wform/time/progress.h>

namespace wform
{
struct ShellSettings
{
  Section section;
  Parameter<std::vector<double>> radii =
      section.measuring(Measure::length)
          .declare<std::vector<double>>(
              "Shell radii", "",
              "The coordinate radii of spheres, whose fluxes and averages go to shells.csv.", {0});
  Parameter<std::string> averages =
      FlowFormulas::declare(section, "Shell averages", "",
                            "Formulas as in Integrals, to average over those spheres besides the "
                            "density, the pressure and the Lorentz factor.");
};

/// Writes the fluxes through spheres about the origin, and averages over them. All ranks make each
/// call.
class Shells
{
public:
  /// Throws an InputError for a sphere that misses the mesh. `sphere_factor` is the
  /// whole_sphere_factor().
  Shells(const ShellSettings &settings, const Discretization &discretization, double sphere_factor);

  void open(const std::filesystem::path &file, std::optional<std::size_t> resumed_step);
  void write(const Progress &progress);

private:
  /// Does nothing unless the mesh has changed.
  void place_points();

  /// What a point adds to the sums of its sphere, but for the user's averages.
  std::vector<double> terms(const SpherePoint &on_sphere, const FlowPoint &flow) const;

  StepTable::Row row(const Progress &progress, double radius, const double *sums) const;

  const Discretization &discretization;
  std::vector<double> radii;
  FlowFormulas averages;
  double sphere_factor;

  /// Whether a mirror image turns the other way, so that no angular momentum flows in all.
  bool has_opposite_image = false;

  /// The points of all spheres, and the sphere of each, in the mesh of one generation.
  std::vector<SpherePoint> points;
  std::vector<std::size_t> spheres;
  std::optional<PointSampler> sampler;
  std::optional<unsigned int> generation;

  std::optional<StepTable> table;
};
} // namespace wform
