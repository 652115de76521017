#include <wform/schemes/face_exchange.h>

namespace wform
{
FaceExchange::FaceExchange(const Mesh &mesh, const std::size_t width) : mesh(mesh), width(width)
{
  const FaceList &list = mesh.face_list();
  first_face = list.n_local();
  outgoing.resize((list.n_interior - first_face) * width);
  incoming.resize(outgoing.size());
  requests.resize(2 * list.shared.size());
}

Side FaceExchange::own_side(const std::size_t face) const
{
  return mesh.face_list().faces[face].cell[inner] < mesh.n_owned_cells() ? inner : outer;
}

void FaceExchange::start(const Pack &pack)
{
  // Exchanges never overlap, and MPI keeps messages in order, so one tag serves all.
  constexpr int tag = 7001;
  MPI_Comm communicator = mesh.communicator().handle();
  MPI_Request *request = requests.data();
  for (const FaceGroup &group : mesh.face_list().shared) {
    const std::size_t offset = (group.first - first_face) * width;
    const int count = static_cast<int>(group.size * width);
    const int rank = static_cast<int>(group.label);
    MPI_Irecv(&incoming[offset], count, MPI_DOUBLE, rank, tag, communicator, request++);
    for (std::size_t i = 0; i < group.size; ++i)
      pack(group.first + i, own_side(group.first + i), &outgoing[offset + i * width]);
    MPI_Isend(&outgoing[offset], count, MPI_DOUBLE, rank, tag, communicator, request++);
  }
}

void FaceExchange::finish(const Unpack &unpack)
{
  if (requests.empty())
    return;
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  for (std::size_t face = first_face; face < mesh.face_list().n_interior; ++face)
    unpack(face, opposite(own_side(face)), received(face));
}
} // namespace wform
