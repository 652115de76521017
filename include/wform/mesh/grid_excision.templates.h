#pragma once

// Grid: cutting out the cells inside a horizon.

#include <wform/mesh/grid.h>

namespace wform
{
template <int dim>
Box Grid<dim>::box_around(const Cell &cell) const
{
  const auto corners = cell->bounding_box().get_boundary_points();
  return {to_point(corners.first), to_point(corners.second)};
}

template <int dim>
bool Grid<dim>::is_excised(const Cell &cell) const
{
  if (!cut || !cut->is_made || cell->level() < cut->level)
    return false;
  return cell->level() > cut->level ? is_excised(cell->parent())
                                    : cut->region.contains(box_around(cell));
}

template <int dim>
void Grid<dim>::refine_and_excise(std::function<double(const Point &)> wanted_level,
                                  const std::function<void(double)> &check_size,
                                  const ExcisedRegion &region, const Entry &parameter)
{
  cut = Cut{region};
  refine_to(wanted_level, check_size);

  double level = 0;
  for (unsigned int i = 0; i < n_owned; ++i)
    if (const Box around = box_around(cell(i)); region.meets(around) && !region.contains(around))
      level = std::max<double>(level, cell(i)->level() + region.halvings_for(around));
  level = ranks.max(level);
  if (level > geometry.base_level + geometry.most_levels)
    parameter.reject("the region is too small for this mesh: its cells would need more than " +
                     std::to_string(geometry.most_levels) + " refinements");
  cut->level = std::max(static_cast<int>(level), static_cast<int>(geometry.base_level));
  refine_to(std::move(wanted_level), check_size);

  // The sides of a box keep their ids, even those that are periodic.
  cut->id = std::max(2U * 3, ids.empty() ? 0 : *ids.rbegin() + 1);
  cut->is_made = true;
  update();
  update_boundary_ids();
  if (n_global == 0)
    parameter.reject("the whole mesh lies in the region to cut out");
  if (ids.count(cut->id) == 0)
    parameter.reject("no cell of the mesh lies wholly in the region to cut out");
  names.emplace(excision_name, cut->id);

  if (ranks.size() > 1)
    adapt(std::vector<Mark>(n_owned, Mark::keep), {}, 0, {});
}
} // namespace wform
