#pragma once

namespace dealii
{
template <int dim, int spacedim>
class Triangulation;
}

namespace wform
{
class Mesh;

/// The deal.II side of a mesh of dimension `dim`.
template <int dim>
const dealii::Triangulation<dim, dim> &triangulation_of(const Mesh &mesh);
} // namespace wform
