#include <wform/base/errors.h>
#include <wform/mesh/grid.h>

#include <numeric>

namespace wform
{
namespace
{
/// The vertex of a hypercube at a corner of one of its faces.
unsigned int vertex_at(const unsigned int face, const unsigned int corner)
{
  const unsigned int d = face / 2;
  const unsigned int below = corner & ((1U << d) - 1);
  return below | (face % 2) << d | (corner - below) << 1;
}

template <int dim>
class FaceFinder
{
public:
  using Cell = typename Grid<dim>::Cell;

  FaceFinder(const Grid<dim> &grid, CellList &cells)
      : grid(grid), tria(grid.triangulation()), cells(cells), n_owned(cells.size()),
        numbers(numbers_among(tria, cells, n_owned))
  {}

  FaceList find()
  {
    // Each face is found from its inner cell, which may be a ghost.
    const auto visit_faces = [&](const Cell &cell) {
      for (const unsigned int f : cell->face_indices())
        visit(cell, f);
    };
    for (unsigned int i = 0; i < n_owned; ++i)
      visit_faces(cell_at(i));
    for (const auto &cell : tria.active_cell_iterators())
      if (cell->is_ghost() && !grid.is_excised(cell))
        visit_faces(cell);

    for (auto &[rank, faces] : shared) {
      const auto key = [&](const Face &face) {
        return std::make_pair(cell_at(face.cell[inner])->global_active_cell_index(),
                              face.number[inner]);
      };
      std::sort(faces.begin(), faces.end(),
                [&](const Face &a, const Face &b) { return key(a) < key(b); });
    }
    list.shared = append(shared);
    list.n_interior = list.faces.size();
    list.boundary = append(boundary);
    list.faces.shrink_to_fit();

    check_coverage();
    return std::move(list);
  }

private:
  Cell cell_at(const unsigned int i) const { return {&tria, cells[i].first, cells[i].second}; }

  unsigned int number_of(const Cell &cell)
  {
    unsigned int &number = numbers[cell->active_cell_index()];
    if (number == no_cell) {
      number = cells.size();
      cells.emplace_back(cell->level(), cell->index());
    }
    return number;
  }

  bool comes_before(const Cell &a, const Cell &b) const
  {
    const unsigned int first = numbers[a->active_cell_index()];
    const unsigned int second = numbers[b->active_cell_index()];
    return std::max(first, second) < n_owned ? first < second : a->id() < b->id();
  }

  /// The cell across a face on the same level or a coarser one, if there is any.
  static std::optional<Cell> neighbour_of(const Cell &cell, const unsigned int f)
  {
    if (!cell->at_boundary(f))
      return cell->neighbor(f);

    if constexpr (dim == 1) {
      // deal.II does not follow a periodic pair of points through the levels.
      Cell root = cell;
      while (root->level() > 0)
        root = root->parent();
      if (!root->has_periodic_neighbor(f))
        return {};
      Cell other = root->periodic_neighbor(f);
      while (other->has_children() && other->level() < cell->level())
        other = other->child(1 - f);
      return other;
    }

    if (cell->has_periodic_neighbor(f))
      return cell->periodic_neighbor(f);
    return {};
  }

  void visit(const Cell &cell, const unsigned int f)
  {
    const std::optional<Cell> across = neighbour_of(cell, f);
    if (!across || grid.is_excised(*across)) {
      if (cell->is_locally_owned())
        boundary[across ? grid.excision_id().value() : cell->face(f)->boundary_id()].push_back(
            {{number_of(cell), no_cell}, {static_cast<std::uint8_t>(f), 0}, Face::whole, 0});
      return;
    }

    const Cell &other = *across;
    if (other->has_children() || !(cell->is_locally_owned() || other->is_locally_owned()))
      return;

    // Periodic boundaries join opposite faces of a box.
    const bool periodic = cell->at_boundary(f);
    const bool hanging = other->level() < cell->level();
    const unsigned int other_f = periodic || dim == 1 ? f ^ 1U : cell->neighbor_face_no(f);
    if (!hanging && (periodic ? f % 2 == 0 : comes_before(other, cell)))
      return;

    Face face{{number_of(cell), number_of(other)},
              {static_cast<std::uint8_t>(f), static_cast<std::uint8_t>(other_f)},
              Face::whole,
              0};
    if (dim > 1 && cell->reference_cell().is_hyper_cube() &&
        other->reference_cell().is_hyper_cube())
      align(face, cell, other, periodic);

    if (cell->is_locally_owned() && other->is_locally_owned())
      list.faces.push_back(face);
    else
      shared[(cell->is_locally_owned() ? other : cell)->subdomain_id()].push_back(face);
  }

  /// Sets the orientation and the subface by matching vertices, which holds whatever deal.II's
  /// conventions for either are.
  static void align(Face &face, const Cell &cell, const Cell &other, const bool periodic)
  {
    constexpr unsigned int n_corners = power(2, dim - 1);
    const bool hanging = other->level() < cell->level();
    const Cell peer = hanging ? cell->parent() : cell;

    std::array<unsigned int, n_corners> image{};
    std::iota(image.begin(), image.end(), 0);
    for (unsigned int corner = 0; corner < n_corners; ++corner) {
      const unsigned int vertex = vertex_at(face.number[inner], corner);
      if (!periodic)
        for (unsigned int candidate = 0; candidate < n_corners; ++candidate)
          if (other->vertex_index(vertex_at(face.number[outer], candidate)) ==
              peer->vertex_index(vertex))
            image[corner] = candidate;
      if (hanging && peer->child(vertex) == cell)
        face.subface = static_cast<std::int8_t>(image[corner]);
    }
    face.orientation = image[0] | ((image[0] ^ image[1 % n_corners]) == 2 ? Face::swapped : 0);
  }

  std::vector<FaceGroup> append(const std::map<unsigned int, std::vector<Face>> &groups)
  {
    std::vector<FaceGroup> result;
    for (const auto &[label, faces] : groups) {
      result.push_back({label, list.faces.size(), faces.size()});
      list.faces.insert(list.faces.end(), faces.begin(), faces.end());
    }
    return result;
  }

  void check_coverage() const
  {
    // Each subface adds its own bit, and a whole face adds them all.
    constexpr unsigned int all = power(2, power(2, dim - 1)) - 1;
    std::vector<std::array<std::uint8_t, 2 * dim>> covered(n_owned);
    for (const Face &face : list.faces)
      for (const Side side : {inner, outer})
        if (face.cell[side] < n_owned)
          covered[face.cell[side]][face.number[side]] +=
              side == outer && face.subface != Face::whole ? 1U << face.subface : all;

    for (unsigned int i = 0; i < n_owned; ++i)
      for (const unsigned int f : cell_at(i)->face_indices())
        if (covered[i][f] != all)
          throw RunError("face " + std::to_string(f) + " of cell " + cell_at(i)->id().to_string() +
                         " is not covered by its neighbours, so it would leak");
  }

  const Grid<dim> &grid;
  const dealii::Triangulation<dim> &tria;
  CellList &cells;
  unsigned int n_owned;

  /// Our number for each of deal.II's active cells.
  std::vector<unsigned int> numbers;

  FaceList list;
  std::map<unsigned int, std::vector<Face>> shared;
  std::map<unsigned int, std::vector<Face>> boundary;
};
} // namespace

template <int dim>
FaceList find_faces(const Grid<dim> &grid, CellList &cells)
{
  return FaceFinder<dim>(grid, cells).find();
}

template FaceList find_faces(const Grid<1> &, CellList &);
template FaceList find_faces(const Grid<2> &, CellList &);
template FaceList find_faces(const Grid<3> &, CellList &);
} // namespace wform
