#pragma once

#include <wform/schemes/discretization.h>

namespace wform
{
/// Evaluates the solution at fixed places, which all ranks know. All ranks make each call.
class PointSampler
{
public:
  struct Sample
  {
    /// The place, with the chart's values for the coordinates beyond the dimension.
    Point position;
    State<double> state;

    /// For the gas, if it has one.
    double composition;

    Frame frame;

    /// In the tetrad.
    Point magnetic_field;
  };

  struct Reading : Fluid
  {
    /// In the tetrad, which keeps it finite on an axis.
    Point frame_velocity;

    /// Contravariant.
    Point magnetic_field;
  };

  PointSampler(const Discretization &discretization, std::vector<Point> places);

  const std::vector<Point> &places() const { return points; }

  /// Which of the places lie in the mesh.
  std::vector<bool> in_mesh();

  /// The same on all ranks. Nothing for a place outside the mesh. Only the rank that holds a
  /// place asks for the metric there.
  std::vector<std::optional<Sample>> states(double time);

  /// The same, as primitives. Towards an axis, the contravariant velocity along an angle is the
  /// quotient of two vanishing numbers. So it is taken no nearer than the scheme's own points.
  std::vector<std::optional<Reading>> sample(double time);

  /// The places that this rank answers for, each with its number. No values pass between the ranks.
  std::pair<std::vector<std::size_t>, CellValues> own_values();

  /// By place: the scalars, or zeros outside the mesh.
  std::vector<std::vector<double>> scalars();

private:
  struct Location
  {
    std::size_t point;
    unsigned int cell;
    Point reference;
    Point position;
  };

  /// Does nothing unless the mesh has changed.
  void locate();
  void locate_off_axis();

  CellValues values_at(const std::vector<Location> &own) const;
  std::vector<std::optional<Sample>> gather(double time, const std::vector<Location> &own,
                                            const std::vector<bool> &wanted) const;

  const Discretization &discretization;
  std::vector<Point> points;
  unsigned int mapping_degree;

  /// The points that this rank answers for, in the mesh of one generation.
  std::vector<Location> locations;
  std::vector<bool> found;
  std::optional<unsigned int> generation;

  /// Those near an axis, moved away from it. For each point, on all ranks: how many of the last
  /// components of the velocity come from there.
  std::vector<Location> off_axis;
  std::vector<double> n_singular;
};
} // namespace wform
