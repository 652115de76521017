#pragma once

#include <wform/mesh/mesh.h>

#include <functional>

namespace wform
{
/// Swaps a fixed number of doubles across each face that two ranks share, in one message each way.
class FaceExchange
{
public:
  /// `side` is the side of the face that the data belong to.
  using Pack = std::function<void(std::size_t face, Side side, double *data)>;
  using Unpack = std::function<void(std::size_t face, Side side, const double *data)>;

  FaceExchange(const Mesh &mesh, std::size_t width);

  void start(const Pack &pack);
  void finish(const Unpack &unpack);

  /// What the last exchange brought for a shared face.
  const double *received(const std::size_t face) const
  {
    return incoming.data() + (face - first_face) * width;
  }

private:
  Side own_side(std::size_t face) const;

  const Mesh &mesh;
  std::size_t width;
  std::size_t first_face;
  std::vector<double> outgoing;
  std::vector<double> incoming;
  std::vector<MPI_Request> requests;
};
} // namespace wform
