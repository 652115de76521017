#include <wform/schemes/cell_cargo.h>

namespace wform
{
std::vector<Family> adapt_with_cargo(Mesh &mesh, CellCargo &cargo, const std::vector<Mark> &marks,
                                     const std::vector<double> &data, const std::size_t width,
                                     const std::vector<unsigned int> &weights)
{
  const std::size_t total = width + cargo.width();
  std::vector<double> all(marks.size() * total);
  for (unsigned int cell = 0; cell < marks.size(); ++cell) {
    std::copy_n(data.data() + cell * width, width, &all[cell * total]);
    std::copy_n(cargo.of_cell(cell), cargo.width(), &all[cell * total + width]);
  }
  std::vector<Family> families = mesh.adapt(marks, all, total, weights);

  std::vector<Family> of_cargo = families;
  for (Family &family : of_cargo)
    family.data = {family.data, family.old_cell(0) + width};
  cargo.receive(of_cargo);
  return families;
}
} // namespace wform
