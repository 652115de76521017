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
    Frame frame;
  };

  PointSampler(const Discretization &discretization, std::vector<Point> places);

  const std::vector<Point> &places() const { return points; }

  /// Which of the places lie in the mesh.
  std::vector<bool> in_mesh();

  /// The same on all ranks. Nothing for a place outside the mesh. Only the rank that holds a
  /// place asks for the metric there.
  std::vector<std::optional<Sample>> states(double time);

  /// The same, as primitives.
  std::vector<std::optional<Fluid>> sample(double time);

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

  const Discretization &discretization;
  std::vector<Point> points;
  unsigned int mapping_degree;

  /// The points that this rank answers for, in the mesh of one generation.
  std::vector<Location> locations;
  std::vector<bool> found;
  std::optional<unsigned int> generation;
};
} // namespace wform
