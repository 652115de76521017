#pragma once

#include <wform/mesh/mesh_settings.h>

namespace wform
{
/// The place of a zone along each direction. Directions beyond the dimension have 0.
using ZoneIndex = std::array<int, 3>;

/// A box of zones, of which deal.II holds a block in each of its cells and distributes those. The
/// cells of this Mesh are the zones, block after block. They take no memory, and do not depend on
/// how the box is cut.
class ZoneMesh final : public Mesh
{
public:
  struct Extent
  {
    ZoneIndex first;
    ZoneIndex size;
    unsigned int first_cell;
  };

  /// No block is longer than `longest` zones. A direction that is cut has six or more in each.
  ZoneMesh(BoxAxes axes, int longest, const MeshModel::Context &context,
           const Communicator &communicator);

  const BoxAxes &axes() const { return box; }

  /// Its cells are the blocks, as neighbours. Their faces need not lie between zones.
  const Mesh &block_mesh() const { return *blocks; }

  /// By owned cell of the block mesh.
  const std::vector<Extent> &extents() const { return own_extents; }

  /// The block of a cell, and its place in it.
  std::pair<unsigned int, ZoneIndex> locate(unsigned int cell) const;

  /// The position at indices that need not be whole.
  Point position(const Point &index) const;

  unsigned int dimension() const override { return box.size(); }
  const Communicator &communicator() const override { return blocks->communicator(); }
  unsigned int n_owned_cells() const override { return n_owned; }
  std::size_t n_global_cells() const override;

  /// Empty, as a zone finds its neighbours by its index.
  const FaceList &face_list() const override { return no_faces; }

  const std::set<unsigned int> &boundary_ids() const override { return blocks->boundary_ids(); }
  const std::map<std::string, unsigned int> &boundary_names() const override
  {
    return blocks->boundary_names();
  }
  const Box &bounding_box() const override { return blocks->bounding_box(); }
  Shape shape(unsigned int) const override { return blocks->shape(0); }
  unsigned int level(unsigned int) const override { return 0; }
  unsigned int static_level(unsigned int) const override { return 0; }
  unsigned int most_levels() const override { return 0; }
  std::string key(unsigned int cell) const override;
  std::vector<Family> adapt(const std::vector<Mark> &, const std::vector<double> &, std::size_t,
                            const std::vector<unsigned int> &) override;
  std::vector<double> assign(std::vector<double>, std::size_t, const OwnerChoice &) override;
  bool is_assigned() const override { return false; }
  CellMap map(unsigned int cell, unsigned int degree) const override;
  std::vector<Point> corners(unsigned int cell) const override;
  std::vector<Point> face_corners(unsigned int cell, unsigned int face) const override;

private:
  ZoneIndex global_index(unsigned int cell) const;

  BoxAxes box;
  Point origin;
  LagrangeBasis linear{std::vector<double>{0, 1}};
  std::unique_ptr<Mesh> blocks;
  std::vector<Extent> own_extents;
  unsigned int n_owned = 0;
  FaceList no_faces;
};
} // namespace wform
