#pragma once

#include <wform/mesh/mesh.h>

namespace wform
{
/// A metric that lives on the cells. It goes where they go, and into checkpoints, so that the
/// spacetime can answer on a new mesh before a scheme is built there.
class CellCargo
{
public:
  virtual ~CellCargo() = default;

  /// The number of doubles for each cell.
  virtual std::size_t width() const = 0;

  virtual const double *of_cell(unsigned int cell) const = 0;

  /// Takes its data back once the mesh has changed. All ranks call it.
  virtual void receive(const std::vector<Family> &families) = 0;

  /// Takes those of all owned cells from a checkpoint.
  virtual void restore(const std::vector<double> &data) = 0;
};

/// Mesh::adapt() for `data` and for the cargo, which gets its part of the families back.
std::vector<Family> adapt_with_cargo(Mesh &mesh, CellCargo &cargo, const std::vector<Mark> &marks,
                                     const std::vector<double> &data, std::size_t width,
                                     const std::vector<unsigned int> &weights);
} // namespace wform
