#pragma once

#include <wform/base/communicator.h>
#include <wform/mesh/cell_map.h>
#include <wform/mesh/faces.h>

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>

namespace wform
{
enum class Shape { line, triangle, quadrilateral, tetrahedron, pyramid, wedge, hexahedron };

enum class Mark : std::int8_t { coarsen = -1, keep = 0, refine = 1 };

/// New cells with the data of the old ones that they replace: one for one, children for their
/// parent, or a parent for its children. Children are in deal.II's order.
struct Family
{
  const double *old_cell(const unsigned int k) const { return data.get() + k * width; }

  /// The new cells, which are consecutive.
  unsigned int first;
  unsigned int n_new;

  /// The old cells, whose data lie `width` numbers apart. The families share their memory, as
  /// that of each would take longer to allocate than to fill.
  unsigned int n_old;
  std::shared_ptr<const double> data;
  std::size_t width;
};

/// This rank's part of the mesh, as plain numbers. Grid<dim> is the deal.II side of it.
///
/// The owned cells are numbered from zero in the order of deal.II's CellId, which is p4est's curve
/// and does not depend on how the mesh came about. After assign(), they need not be one stretch of
/// that curve. The ghost cells that share a face with one of them follow.
class Mesh
{
public:
  virtual ~Mesh() = default;

  /// 1, 2 or 3.
  virtual unsigned int dimension() const = 0;

  /// The ranks that share the mesh.
  virtual const Communicator &communicator() const = 0;

  /// The number of cells that this rank owns.
  virtual unsigned int n_owned_cells() const = 0;
  virtual std::size_t n_global_cells() const = 0;
  virtual const FaceList &face_list() const = 0;

  /// Those of the whole mesh. Periodic boundaries have none.
  virtual const std::set<unsigned int> &boundary_ids() const = 0;
  virtual const std::map<std::string, unsigned int> &boundary_names() const = 0;

  /// The box around the whole mesh.
  virtual const Box &bounding_box() const = 0;

  virtual Shape shape(unsigned int cell) const = 0;

  /// How often the cell has been refined beyond the global refinements.
  virtual unsigned int level(unsigned int cell) const = 0;

  /// The level of the initial mesh at a cell.
  virtual unsigned int static_level(unsigned int cell) const = 0;

  /// The highest level that a cell can have. 0 if the mesh cannot adapt.
  virtual unsigned int most_levels() const = 0;

  /// Names a cell, whatever the ranks.
  virtual std::string key(unsigned int cell) const = 0;

  /// Refines and coarsens by a mark for each owned cell, as far as neighbours allow, and balances
  /// the ranks anew. `data` holds `width` doubles for each owned cell; they go where their cell
  /// goes. `weights` is empty, or holds the work of what each owned cell becomes. All ranks call
  /// it.
  virtual std::vector<Family> adapt(const std::vector<Mark> &marks, const std::vector<double> &data,
                                    std::size_t width,
                                    const std::vector<unsigned int> &weights) = 0;

  /// From the data of the cells that a rank has on p4est's curve, the rank that is to own each.
  using OwnerChoice = std::function<std::vector<unsigned int>(const std::vector<double> &data)>;

  /// Gives the cells to any ranks, until the next adapt(). `data` is as there, and comes back for
  /// the cells that this rank then owns. All ranks call it, and only if the mesh takes_weights().
  virtual std::vector<double> assign(std::vector<double> data, std::size_t width,
                                     const OwnerChoice &choose) = 0;

  /// Whether the cells are where assign() has put them.
  virtual bool is_assigned() const = 0;

  /// By owned cell: the number of cells before it, in the order of all ranks without assign(). All
  /// ranks call it.
  virtual std::vector<double> places_on_curve() const
  {
    return communicator().number_in_turn(n_owned_cells());
  }

  /// Whether adapt() follows the weights.
  bool takes_weights() const
  {
    return communicator().size() > 1 && dimension() > 1 && most_levels() > 0;
  }

  /// The geometry of a cell, of at most the given degree. A cell above level 0 keeps the
  /// polynomial of its ancestor there, so that hanging faces close.
  virtual CellMap map(unsigned int cell, unsigned int degree) const = 0;

  /// The corners of a cell of degree 1, in deal.II's order.
  virtual std::vector<Point> corners(unsigned int cell) const = 0;

  /// Those of one of its faces. The last two of four are in the order of the first two.
  virtual std::vector<Point> face_corners(unsigned int cell, unsigned int face) const = 0;
};
} // namespace wform
