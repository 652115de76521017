#include <wform/base/errors.h>
#include <wform/mesh/partition.h>

#include <zoltan_cpp.h>

#include <algorithm>
#include <cmath>

namespace wform
{
namespace
{
/// Moves and scales the points into the cube from -1 to 1, so that units do not matter to Zoltan.
void normalize_points(std::vector<Point> &points)
{
  const Point first = points[0];
  double extent = std::numeric_limits<double>::min();
  for (Point &x : points) {
    x = difference(x, first);
    extent = std::max({extent, std::abs(x[0]), std::abs(x[1]), std::abs(x[2])});
  }
  for (Point &x : points)
    x = scaled(1 / extent, x);
}

void describe_points(Zoltan &zoltan, std::vector<Point> &points)
{
  using Points = const std::vector<Point>;
  zoltan.Set_Num_Obj_Fn(
      [](void *data, int *error) {
        *error = ZOLTAN_OK;
        return static_cast<int>(static_cast<Points *>(data)->size());
      },
      &points);
  zoltan.Set_Obj_List_Fn(
      [](void *data, int, int, ZOLTAN_ID_PTR global, ZOLTAN_ID_PTR local, int, float *,
         int *error) {
        *error = ZOLTAN_OK;
        for (std::size_t i = 0; i < static_cast<Points *>(data)->size(); ++i)
          global[i] = local[i] = i;
      },
      &points);
  zoltan.Set_Num_Geom_Fn([](void *, int *error) {
    *error = ZOLTAN_OK;
    return 3;
  });
  zoltan.Set_Geom_Fn(
      [](void *data, int, int, ZOLTAN_ID_PTR global, ZOLTAN_ID_PTR, double *x, int *error) {
        *error = ZOLTAN_OK;
        const Point &point = (*static_cast<Points *>(data))[*global];
        std::copy(point.begin(), point.end(), x);
      },
      &points);
}

void bisect(std::vector<Point> &points, const unsigned int n_parts,
            std::vector<unsigned int> &parts)
{
  Zoltan zoltan(MPI_COMM_SELF);
  zoltan.Set_Param("DEBUG_LEVEL", "0");
  zoltan.Set_Param("LB_METHOD", "RCB");
  zoltan.Set_Param("NUM_GLOBAL_PARTS", std::to_string(n_parts));
  zoltan.Set_Param("RETURN_LISTS", "PARTS");
  zoltan.Set_Param("CHECK_GEOM", "0");
  describe_points(zoltan, points);

  struct List
  {
    int size = 0;
    ZOLTAN_ID_PTR global = nullptr;
    ZOLTAN_ID_PTR local = nullptr;
    int *ranks = nullptr;
    int *parts = nullptr;
  };
  List in;
  List out;
  int changed = 0;
  int global_width = 1;
  int local_width = 1;
  const int status = zoltan.LB_Partition(changed, global_width, local_width, in.size, in.global,
                                         in.local, in.ranks, in.parts, out.size, out.global,
                                         out.local, out.ranks, out.parts);
  if (status != ZOLTAN_OK && status != ZOLTAN_WARN)
    throw RunError("Zoltan could not partition the mesh");
  for (int i = 0; i < out.size; ++i)
    parts[out.global[i]] = out.parts[i];
  for (List *const list : {&in, &out})
    Zoltan::LB_Free_Part(&list->global, &list->local, &list->ranks, &list->parts);
}
} // namespace

std::vector<unsigned int> partition(std::vector<Point> points, const Communicator &communicator)
{
  std::vector<unsigned int> parts(points.size());
  communicator.on_root([&] {
    normalize_points(points);
    bisect(points, std::min<std::size_t>(communicator.size(), points.size()), parts);
  });
  MPI_Bcast(parts.data(), static_cast<int>(parts.size()), MPI_UNSIGNED, 0, communicator.handle());
  return parts;
}
} // namespace wform
