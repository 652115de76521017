#pragma once

#include <wform/mesh/excision.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <optional>

namespace wform
{
/// Cells by their level and index in a triangulation.
using CellList = std::vector<std::pair<int, int>>;

/// A Mesh on a triangulation of deal.II.
template <int dim>
class Grid final : public Mesh
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  struct Geometry
  {
    /// The level in the triangulation that the global refinements lead to.
    unsigned int base_level;

    /// Whether cells on that level follow the manifolds.
    bool curved;

    /// The levels that it can have beyond that.
    unsigned int most_levels;

    /// Gives the coordinates beyond `dim`.
    Point origin;
  };

  Grid(std::unique_ptr<dealii::Triangulation<dim>> triangulation, const Geometry &geometry,
       std::map<std::string, unsigned int> boundary_names, const Communicator &communicator);
  ~Grid() override;

  /// Refines each cell until it has the level that is wanted at its centre. That is its static
  /// level from then on. `check_size` hears of the number of cells before each round.
  void refine_to(std::function<double(const Point &)> wanted_level,
                 const std::function<void(double)> &check_size);

  /// Likewise, and cuts out the cells in a region. All cells that meet it get one level, so that a
  /// face lies on the cut as a whole or not at all, however the mesh adapts. Faults of the region
  /// are blamed on `parameter`.
  void refine_and_excise(std::function<double(const Point &)> wanted_level,
                         const std::function<void(double)> &check_size, const ExcisedRegion &region,
                         const Entry &parameter);

  /// The id of the boundary around the cut.
  std::optional<unsigned int> excision_id() const
  {
    return cut && cut->is_made ? std::optional(cut->id) : std::nullopt;
  }

  /// Whether a cell of the triangulation, which may have children, is cut out.
  bool is_excised(const Cell &cell) const;

  const dealii::Triangulation<dim> &triangulation() const { return *tria; }
  Cell cell(const unsigned int i) const { return {tria.get(), cells[i].first, cells[i].second}; }

  unsigned int dimension() const override { return dim; }
  const Communicator &communicator() const override { return ranks; }
  unsigned int n_owned_cells() const override { return n_owned; }
  std::size_t n_global_cells() const override { return n_global; }
  const FaceList &face_list() const override { return faces; }
  const std::set<unsigned int> &boundary_ids() const override { return ids; }
  const std::map<std::string, unsigned int> &boundary_names() const override { return names; }
  const Box &bounding_box() const override { return box; }
  Shape shape(unsigned int cell) const override;
  unsigned int level(unsigned int cell) const override;
  unsigned int static_level(unsigned int cell) const override
  {
    return static_levels.empty() ? 0 : static_levels[cell];
  }
  unsigned int most_levels() const override { return geometry.most_levels; }
  std::string key(unsigned int cell) const override;
  std::vector<Family> adapt(const std::vector<Mark> &marks, const std::vector<double> &data,
                            std::size_t width, const std::vector<unsigned int> &weights) override;
  std::vector<double> assign(std::vector<double> data, std::size_t width,
                             const OwnerChoice &choose) override;
  bool is_assigned() const override { return assignment.has_value(); }
  std::vector<double> places_on_curve() const override;
  CellMap map(unsigned int cell, unsigned int degree) const override;
  std::vector<Point> corners(unsigned int cell) const override;
  std::vector<Point> face_corners(unsigned int cell, unsigned int face) const override;

private:
  class Mapper;

  struct Cut
  {
    ExcisedRegion region;

    /// In the triangulation: that of the cells that make up the cut.
    int level = 0;

    unsigned int id = 0;
    bool is_made = false;
  };

  /// Where the cells have come from, while `tria` is the copy that assign() has made.
  struct Assignment
  {
    std::unique_ptr<dealii::Triangulation<dim>> forest;

    /// By cell that this rank has in the forest: the rank that owns it now.
    std::vector<unsigned int> owners;

    /// By owned cell: its rank in the forest.
    std::vector<unsigned int> origins;
  };

  /// Undoes assign(), and returns the data of the cells that this rank has in the forest.
  std::vector<double> return_to_forest(const std::vector<double> &data, std::size_t width);

  /// adapt() for a mesh that assign() has moved.
  std::vector<Family> return_and_adapt(const std::vector<Mark> &marks,
                                       const std::vector<double> &data, std::size_t width,
                                       const std::vector<unsigned int> &weights);

  /// The active cells that `wants(cell)`, in the order of their ids.
  template <class Filter>
  CellList cells_in_order(const Filter &wants) const;

  /// Rebuilds all that follows from the triangulation.
  void update();
  void update_boundary_ids();
  void update_extent();
  bool lacks_static_level(const Cell &cell) const;
  void find_static_levels();

  /// Sets deal.II's flags on the owned cells, in 2D and 3D.
  void set_marks(const std::vector<Mark> &marks);

  /// The rest of adapt(), with p4est.
  template <class Forest>
  std::vector<Family> adapt_forest(Forest &forest, const std::vector<double> &data,
                                   std::size_t width, const std::vector<unsigned int> &weights);

  /// The same where each rank holds the whole mesh. `data` belongs to `old_cells`, which are all
  /// cells in their order but for the excised ones. It returns the families of the owned cells.
  std::vector<Family> adapt_whole(std::vector<double> data, std::size_t width, CellList old_cells);

  /// adapt() in 1D.
  std::vector<Family> adapt_copies(const std::vector<Mark> &marks, const std::vector<double> &data,
                                   std::size_t width);

  Box box_around(const Cell &cell) const;
  Point to_point(const dealii::Point<dim> &p) const;
  CellMap map_of(const Cell &cell, unsigned int degree) const;

  /// A manifold of the copy may refer to the forest, which must outlive it.
  std::optional<Assignment> assignment;

  std::unique_ptr<dealii::Triangulation<dim>> tria;
  Geometry geometry;
  std::map<std::string, unsigned int> names;
  Communicator ranks;

  CellList cells;
  unsigned int n_owned = 0;
  std::size_t n_global = 0;
  std::optional<Cut> cut;

  /// The indices of the coarse cells, in the order of their ids.
  std::vector<int> roots;

  FaceList faces;
  std::set<unsigned int> ids;
  Box box{};

  /// Empty without `Static level`.
  std::function<double(const Point &)> wanted_static_level;
  std::vector<std::uint8_t> static_levels;

  /// By degree, made when first needed.
  mutable std::map<unsigned int, std::unique_ptr<Mapper>> mappers;
};

/// The place of each of deal.II's active cells among the first `n` of `cells`, or `no_cell`.
template <int dim>
std::vector<unsigned int> numbers_among(const dealii::Triangulation<dim> &triangulation,
                                        const CellList &cells, const unsigned int n)
{
  std::vector<unsigned int> numbers(triangulation.n_active_cells(), no_cell);
  for (unsigned int i = 0; i < n; ++i)
    numbers[typename Grid<dim>::Cell(&triangulation, cells[i].first, cells[i].second)
                ->active_cell_index()] = i;
  return numbers;
}

/// Lists the faces of the owned cells. On entry `cells` holds the level and index of those cells;
/// the ghosts across their faces are appended. Throws a RunError unless each face of each owned
/// cell is covered exactly once.
template <int dim>
FaceList find_faces(const Grid<dim> &grid, CellList &cells);
} // namespace wform
