#pragma once

#include <wform/mesh/mesh.h>

#include <functional>

namespace wform
{
/// Swaps doubles across each face that two ranks share, in one message each way.
class FaceExchange
{
public:
  /// `side` is the side of the face that the data belong to.
  using Pack = std::function<void(std::size_t face, Side side, double *data)>;
  using Unpack = std::function<void(std::size_t face, Side side, const double *data)>;

  /// The same number for all faces.
  FaceExchange(const Mesh &mesh, std::size_t width);

  /// Both ranks must give a face the same number. Faces with none are skipped.
  FaceExchange(const Mesh &mesh, const std::function<std::size_t(const Face &)> &width);

  void start(const Pack &pack);
  void finish(const Unpack &unpack);

  /// What the last exchange brought for a shared face.
  const double *received(const std::size_t face) const { return incoming.data() + offset(face); }

private:
  Side own_side(std::size_t face) const;
  std::size_t offset(const std::size_t face) const { return offsets[face - first_face]; }

  const Mesh &mesh;
  std::size_t first_face;
  std::vector<std::size_t> offsets{0};
  std::vector<double> outgoing;
  std::vector<double> incoming;
  std::vector<MPI_Request> requests;
};
} // namespace wform
