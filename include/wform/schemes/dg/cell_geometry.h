#pragma once

#include <wform/schemes/cell_batches.h>
#include <wform/schemes/dg/cell_shapes.h>

namespace wform
{
/// The shape of the cells of a batch and the metric in them, reduced to what the operator needs.
struct BatchGeometry
{
  /// sqrt(gamma) times the determinant of the Jacobian.
  WFORM_INLINE const Simd &volume(const unsigned int node) const { return volumes[node * step]; }

  /// The flux along it is that along a reference direction, for each of these in turn.
  WFORM_INLINE const Direction<Simd> *directions_at(const unsigned int node) const
  {
    return directions + node * step * dimension;
  }

  const Simd *volumes;
  const Direction<Simd> *directions;

  /// By node. Null in a trivial spacetime.
  Connection<Simd> *connections;

  /// 0 if one node stands for all, as for parallelepipeds in a trivial spacetime. Otherwise 1.
  unsigned int step;
  unsigned int dimension;

  /// The integral of sqrt(gamma).
  Simd cell_volume;

  /// By direction: the rate that sets the stable step, for waves at the speed of light.
  std::array<Simd, 3> crossing_rates;
};

/// The surface across a reference direction in the middle of the cells, pointing up.
WFORM_INLINE FacePoint<Simd> middle_face(const Element &element, const BatchGeometry &geometry,
                                         const unsigned int d)
{
  // The mean over the nodes around the middle favours no side of a symmetric problem.
  const unsigned int width = 2 - element.n % 2;
  Direction<Simd> sum = Direction<Simd>::zero();
  for (unsigned int corner = 0; corner < power(width, element.dimension); ++corner) {
    unsigned int node = 0;
    for (unsigned int e = 0; e < element.dimension; ++e)
      node += element.strides[e] * ((element.n - 1) / 2 + ((corner >> e) & 1U));
    sum = sum + geometry.directions_at(node)[d];
  }
  return FacePoint<Simd>::along(sum);
}

/// The metric in all cells. The connections are left without their divergence.
class CellGeometry
{
public:
  /// Throws an InputError on all ranks for an inverted cell or a singular metric.
  CellGeometry(const Mesh &mesh, GroupMetrics &metrics, const Element &element,
               const CellBatches &batches, const CellShapes &shapes);

  const BatchGeometry &operator[](const unsigned int batch) const { return views[batch]; }

  /// Evaluates a batch anew, and returns the old volume of each node over the new one. If it
  /// throws, the volumes are as they were.
  const std::vector<Simd> &update(unsigned int batch);

  /// To be called once the cells of the packed batch have changed. It gets no connections that
  /// could be read, and directions only on request.
  void pack(bool with_directions);

  /// To be called once the batches have changed, with their former all_places().
  void rebatch(const std::vector<unsigned int> &old_places);

private:
  /// A CellMap::Sample for each lane.
  struct NodeShape
  {
    Vector<Simd> position;
    Simd volume;
    Matrix<Simd> area;
  };

  /// The batches with one BatchGeometry::step.
  struct Store
  {
    unsigned int n_nodes;
    unsigned int n_batches = 0;
    LargeVector<Simd> volumes = {};
    LargeVector<Direction<Simd>> directions = {};
    LargeVector<Connection<Simd>> connections = {};

    /// Kept only in a changing metric.
    LargeVector<NodeShape> nodes = {};
  };

  /// Gives each batch its store and its number there.
  void assign_stores();

  /// Points a view to its store.
  void locate(unsigned int batch);

  void sample(unsigned int batch, NodeShape *nodes);

  /// Puts the volumes into `new_volumes`, and the rest in its place.
  void evaluate(unsigned int batch, const NodeShape *nodes);
  void take_volumes(unsigned int batch);

  GroupMetrics &metrics;
  const Element &element;
  const CellBatches &batches;
  const CellShapes &shapes;

  std::array<Store, 2> stores;
  std::vector<unsigned int> numbers;
  std::vector<BatchGeometry> views;
  std::vector<Simd> new_volumes;
  std::vector<Simd> packed_volumes;
  std::vector<Direction<Simd>> packed_directions;
  std::vector<CellMap::Sample> samples;
  MetricBatches metric_batches;
};
} // namespace wform
