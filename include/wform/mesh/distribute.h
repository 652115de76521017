#pragma once

// From a coarse mesh that every rank holds to a refined one that they share. Both functions leave
// the coarse triangulation empty.

#include <wform/mesh/triangulate.h>

namespace wform
{
template <int dim>
struct Distributor
{
  /// For lines, quadrilaterals and hexahedra. The refinements are levels of the result.
  static std::unique_ptr<dealii::Triangulation<dim>>
  as_forest(CoarseMesh<dim> &coarse, unsigned int refinements, const Communicator &communicator);

  /// For any shapes. The result has one level, and cannot be refined further.
  static std::unique_ptr<dealii::Triangulation<dim>> in_parts(CoarseMesh<dim> &coarse,
                                                              unsigned int refinements,
                                                              const Communicator &communicator,
                                                              const Log &log);
};
} // namespace wform
