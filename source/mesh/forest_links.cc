#include <wform/mesh/forest_links.h>

namespace wform
{
namespace
{
/// In p4est's order, which on the faces across y is not deal.II's.
constexpr std::array<std::array<unsigned int, 4>, 6> forest_face_corners{
    {{0, 2, 4, 6}, {1, 3, 5, 7}, {0, 1, 4, 5}, {2, 3, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}}};

/// Four edges run along each axis in turn.
constexpr std::array<unsigned int, 12> forest_edge_starts{0, 2, 4, 6, 0, 1, 4, 5, 0, 1, 2, 3};
} // namespace

void correct_forest_links(const dealii::parallel::distributed::Triangulation<3> &tria)
{
  const auto &links = *tria.get_p4est()->connectivity;
  const auto vertex = [&](const int tree, const unsigned int corner) {
    const auto index = static_cast<int>(tria.get_p4est_tree_to_coarse_cell_permutation()[tree]);
    return dealii::Triangulation<3>::cell_iterator(&tria, 0, index)->vertex_index(corner);
  };

  // A code is the other face, plus 6 times the corner of the face with the higher number that
  // meets the first corner of the one with the lower.
  for (int link = 0; link < 6 * links.num_trees; ++link) {
    const int other_face = links.tree_to_face[link] % 6;
    std::pair<int, int> low{link % 6, link / 6};
    std::pair<int, int> high{other_face, links.tree_to_tree[link]};
    if (high < low)
      std::swap(low, high);
    for (int corner = 0; corner < 4; ++corner)
      if (vertex(high.second, forest_face_corners[high.first][corner]) ==
          vertex(low.second, forest_face_corners[low.first][0]))
        links.tree_to_face[link] = static_cast<std::int8_t>(other_face + 6 * corner);
  }

  // A code is the edge, plus 12 if it runs against the first one around it.
  const auto rises = [&](const int link) {
    const int edge = links.edge_to_edge[link] % 12;
    const unsigned int start = forest_edge_starts[edge];
    return vertex(links.edge_to_tree[link], start) <
           vertex(links.edge_to_tree[link], start + (1U << edge / 4));
  };
  for (int edge = 0; edge < links.num_edges; ++edge)
    for (int link = links.ett_offset[edge]; link < links.ett_offset[edge + 1]; ++link)
      links.edge_to_edge[link] = static_cast<std::int8_t>(
          links.edge_to_edge[link] % 12 + (rises(link) == rises(links.ett_offset[edge]) ? 0 : 12));
}
} // namespace wform
