#pragma once

// From lists to deal.II's triangulations, and back.

#include <wform/mesh/coarse_mesh.h>
#include <wform/mesh/round_boundaries.h>

#include <deal.II/grid/manifold_lib.h>

namespace wform
{
/// By manifold id. Other ids are flat.
template <int dim>
using Manifolds = std::map<unsigned int, std::unique_ptr<dealii::Manifold<dim>>>;

template <int dim>
bool is_transfinite(const dealii::Manifold<dim> &manifold)
{
  return dynamic_cast<const dealii::TransfiniteInterpolationManifold<dim> *>(&manifold) != nullptr;
}

template <int dim>
struct Triangulator
{
  /// The active cells, with their vertices numbered as in the triangulation.
  static MeshLists lists_of(const dealii::Triangulation<dim> &triangulation);

  /// Copies of those manifolds of a triangulation that `mesh` refers to and can use.
  static Manifolds<dim> manifolds_of(const dealii::Triangulation<dim> &triangulation,
                                     const MeshLists &mesh);

  /// Replaces the content of `triangulation` by a mesh that has been checked.
  static void create(MeshLists mesh, const Manifolds<dim> &manifolds,
                     dealii::Triangulation<dim> &triangulation);

  /// A copy of a transfinite manifold still works on the cells of the original. This ties each to
  /// the unrefined triangulation that holds it.
  static void adopt_manifolds(dealii::Triangulation<dim> &triangulation);
};

/// Checks a mesh, curves the boundaries that the user asks for, and splits the cells if the scheme
/// needs it. Errors name `parameter`, and then `source`, which says what it refers to.
template <int dim>
void make_coarse_mesh(MeshLists lists, Manifolds<dim> manifolds, const RoundSettings &round,
                      const MeshModel::Context &context, const Entry &parameter,
                      const std::string &source, CoarseMesh<dim> &mesh);

template <int dim>
dealii::Point<dim> to_deal_ii(const Point &x)
{
  dealii::Point<dim> point;
  for (unsigned int d = 0; d < dim; ++d)
    point[d] = x[d];
  return point;
}

template <int dim>
Point from_deal_ii(const dealii::Point<dim> &x)
{
  Point point{};
  for (unsigned int d = 0; d < dim; ++d)
    point[d] = x[d];
  return point;
}

/// Refers to `manifolds`, which must outlive it.
template <int dim>
ManifoldMiddle middle_on(const Manifolds<dim> &manifolds)
{
  return [&manifolds](const unsigned int id, const std::vector<Point> &corners) {
    std::vector<dealii::Point<dim>> points(corners.size());
    std::transform(corners.begin(), corners.end(), points.begin(), to_deal_ii<dim>);
    const std::vector<double> weights(points.size(), 1. / points.size());
    if (manifolds.count(id) == 0)
      return from_deal_ii(dealii::FlatManifold<dim>().get_new_point(points, weights));
    return from_deal_ii(manifolds.at(id)->get_new_point(points, weights));
  };
}
} // namespace wform
