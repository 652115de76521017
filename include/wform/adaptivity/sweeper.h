#pragma once

#include <wform/schemes/face_exchange.h>

#include <cstring>
#include <numeric>

namespace wform
{
/// Spreads values from cell to cell, and visits only the cells that have something new to pass on.
class Sweeper
{
public:
  explicit Sweeper(const Mesh &mesh)
      : mesh(mesh), list(mesh.face_list()), starts(mesh.n_owned_cells() + 2),
        sides(2 * list.n_local())
  {
    for (std::size_t i = 0; i < sides.size(); ++i)
      ++starts[list.faces[i / 2].cell[i % 2] + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (std::size_t i = 0; i < sides.size(); ++i)
      sides[starts[list.faces[i / 2].cell[i % 2] + 1]++] = i;
  }

  /// Calls `pass(value, face, side)` with the value of the cell across each face of each owned
  /// cell, `n_sweeps` times. It may change the cell's own value, but must do nothing with `neutral`
  /// or with a value that it has had before. Each sweep uses only the one before, so the order of
  /// the faces does not matter.
  template <class Value, class Pass>
  void operator()(const unsigned int n_sweeps, const std::vector<Value> &values,
                  const Value &neutral, const Pass &pass) const
  {
    constexpr std::size_t size = sizeof(Value);
    FaceExchange exchange(mesh, size / sizeof(double));
    std::vector<Value> before(values.size(), neutral);
    std::vector<unsigned int> changed;
    for (unsigned int k = 0; k < n_sweeps; ++k) {
      changed.clear();
      for (unsigned int cell = 0; cell < values.size(); ++cell)
        if (values[cell] != before[cell]) {
          before[cell] = values[cell];
          changed.push_back(cell);
        }

      exchange.start([&](const std::size_t face, const Side side, double *data) {
        std::memcpy(data, &before[list.faces[face].cell[side]], size);
      });
      for (const unsigned int cell : changed)
        for (std::size_t i = starts[cell]; i < starts[cell + 1]; ++i)
          pass(before[cell], list.faces[sides[i] / 2], opposite(static_cast<Side>(sides[i] % 2)));
      exchange.finish([&](const std::size_t face, const Side side, const double *data) {
        Value value;
        std::memcpy(&value, data, size);
        pass(value, list.faces[face], opposite(side));
      });
    }
  }

private:
  const Mesh &mesh;
  const FaceList &list;

  /// By owned cell, from `starts` on: its sides of the faces between owned cells, as 2 face + side.
  std::vector<unsigned int> starts;
  std::vector<unsigned int> sides;
};
} // namespace wform
