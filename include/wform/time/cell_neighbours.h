#pragma once

#include <wform/schemes/cell_faces.h>
#include <wform/schemes/face_exchange.h>

#include <cstring>
#include <deque>

namespace wform
{
/// Spreads values from cell to cell across faces, over all ranks.
class CellNeighbours
{
public:
  explicit CellNeighbours(const Mesh &mesh) : mesh(mesh)
  {
    faces.list(mesh.face_list().faces, mesh.n_owned_cells());
  }

  /// Calls `offer(value, cell, face number)` with the values of a cell's neighbours, until nothing
  /// changes. `offer` returns whether it has changed the cell's value. If it is monotone, the
  /// result depends neither on the order nor on the ranks. `send(cell)` gives a Value, made of
  /// doubles.
  template <class Send, class Offer>
  void spread(const Send &send, const Offer &offer) const
  {
    const std::vector<Face> &list = mesh.face_list().faces;
    std::deque<unsigned int> queue;
    std::vector<bool> is_queued(mesh.n_owned_cells());
    const auto take = [&](const auto &value, const unsigned int cell, const unsigned int face) {
      if (offer(value, cell, face) && !is_queued[cell]) {
        is_queued[cell] = true;
        queue.push_back(cell);
      }
    };

    visit_own(send, take);
    FaceExchange exchange = exchange_for(send);
    do {
      for (; !queue.empty(); queue.pop_front()) {
        is_queued[queue.front()] = false;
        for (const auto [face, side] : faces[queue.front()])
          if (const unsigned int cell = list[face].cell[opposite(side)]; cell < is_queued.size())
            take(send(queue.front()), cell, list[face].number[opposite(side)]);
      }
      visit_ghosts(exchange, send, take);
    } while (mesh.communicator().max(queue.size()) > 0);
  }

  /// Calls `visit(value, cell, face number)` just once for each neighbour of each cell.
  template <class Send, class Visitor>
  void visit_all(const Send &send, const Visitor &visit) const
  {
    visit_own(send, visit);
    FaceExchange exchange = exchange_for(send);
    visit_ghosts(exchange, send, visit);
  }

private:
  template <class Send>
  FaceExchange exchange_for(const Send &send) const
  {
    constexpr std::size_t bytes = sizeof(send(0));
    return {mesh, bytes / sizeof(double)};
  }

  template <class Send, class Visitor>
  void visit_own(const Send &send, const Visitor &visit) const
  {
    const std::vector<Face> &list = mesh.face_list().faces;
    for (std::size_t i = 0; i < mesh.face_list().n_local(); ++i)
      for (const Side side : {inner, outer})
        visit(send(list[i].cell[opposite(side)]), list[i].cell[side], list[i].number[side]);
  }

  template <class Send, class Visitor>
  void visit_ghosts(FaceExchange &exchange, const Send &send, const Visitor &visit) const
  {
    using Value = decltype(send(0));
    const std::vector<Face> &list = mesh.face_list().faces;
    exchange.start([&](const std::size_t face, const Side side, double *data) {
      const Value value = send(list[face].cell[side]);
      std::memcpy(data, &value, sizeof(value));
    });
    exchange.finish([&](const std::size_t face, const Side side, const double *data) {
      Value value;
      std::memcpy(&value, data, sizeof(value));
      visit(value, list[face].cell[opposite(side)], list[face].number[opposite(side)]);
    });
  }

  const Mesh &mesh;
  CellFaces faces;
};
} // namespace wform
