#pragma once

// How the data of cells follow them through a change of the mesh. deal.II would copy the data of
// all cells byte by byte, so it carries only their addresses, and few cells need a message.

#include <wform/mesh/mesh.h>

namespace wform
{
/// Where the old cells of a family were: consecutive ones among those that a rank owned.
struct Origin
{
  unsigned int rank;
  unsigned int first;
  unsigned int count;
};

/// That, and the new cells of the family, which are consecutive too.
struct Succession
{
  Origin origin;
  unsigned int first;
  unsigned int count;
};

/// Makes a family of each succession, with the data of its origin. `data` has `width` numbers for
/// each cell that this rank has owned. All ranks call it.
std::vector<Family> fetch_families(const Communicator &ranks, const std::vector<double> &data,
                                   std::size_t width, const std::vector<Succession> &successions);
} // namespace wform
