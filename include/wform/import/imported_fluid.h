#pragma once

#include <wform/import/chart_change.h>
#include <wform/import/imported_data.h>
#include <wform/problems/problem.h>

namespace wform
{
/// The data of a file as a field in the coordinates and units of the run.
///
/// Density, pressure and the velocity in the tetrad are interpolated. Their admissible values form
/// a convex set, so convex weights need no floor. Polynomial weights serve where they are safe.
class ImportedFluid
{
public:
  /// Reads the file. The spacetime must outlive it.
  ImportedFluid(const FileSettings &settings, const Spacetime &spacetime);

  struct Reading
  {
    /// Beyond the data, that at their edge. A profile may end in a vacuum.
    Fluid fluid;

    bool is_covered;
  };

  /// Throws an InputError if the file has a speed of 1 or more there.
  Reading at(const Point &x, double time) const;

  /// A further column or field, if the file has it. It stays within its range in the file.
  std::optional<double> scalar(const std::string &name, const Point &x) const;

  /// Where `x` lies in the file, and how far its points reach, for a message.
  std::string describe_extent(const Point &x) const;

  /// How the file has been understood, for the log.
  std::string description() const;

  const std::filesystem::path &file() const { return data->file; }

private:
  /// The factors from the file's units to the run's.
  struct Factors
  {
    double length;
    double density;
    double velocity;
    double pressure;

    /// For a file's length times its angular velocity.
    double rotation;
  };

  struct Scalar
  {
    std::vector<double> values;
    double least = 0;
    double greatest = 0;
  };

  static Factors unit_factors(const FileSettings &settings);

  /// Multiplies the coordinates of the file's chart that are lengths.
  Point stretched(Point place, double factor) const;

  /// In the file's chart and units.
  Point place_of(const Point &x) const;

  /// The velocities of a stencil in the tetrad. `frame` becomes that at `x`, unless all are zero.
  std::vector<Point> tetrad_velocities(const Stencil &stencil, const Point &x, double time,
                                       std::optional<Frame> &frame) const;

  Entry source;
  Factors factors;
  std::unique_ptr<ImportedData> data;
  Box extent;
  ChartChange charts;
  bool is_flat;

  /// Read when first asked for.
  mutable std::map<std::string, Scalar> scalars;
};
} // namespace wform
