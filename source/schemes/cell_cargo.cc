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

  std::vector<Family> of_cargo;
  for (Family &family : families) {
    const std::vector<double> both = std::exchange(family.data, {});
    std::vector<double> &carried = of_cargo.emplace_back(Family{family.cells, {}}).data;
    for (const double *cell = both.data(); cell != both.data() + both.size(); cell += total) {
      family.data.insert(family.data.end(), cell, cell + width);
      carried.insert(carried.end(), cell + width, cell + total);
    }
  }
  cargo.receive(of_cargo);
  return families;
}
} // namespace wform
