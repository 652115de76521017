#pragma once

#include <wform/schemes/scheme.h>

namespace wform
{
/// Writes snapshots as VTU files in the folder `fields`, and lists them in fields.pvd.
class FieldWriter
{
public:
  FieldWriter(std::filesystem::path directory, bool high_order_cells);

  /// All ranks call it.
  void write(Scheme &scheme, const Mesh &mesh, const Physics &physics, double time);

  /// The time and the file of each snapshot so far.
  std::vector<std::pair<double, std::string>> snapshots;

private:
  std::filesystem::path directory;
  bool high_order_cells;
};
} // namespace wform
