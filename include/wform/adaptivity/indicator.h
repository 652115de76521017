#pragma once

#include <wform/schemes/discretization.h>

namespace wform
{
/// Says where the mesh should be fine.
class Indicator
{
public:
  /// An indicator is constructed from its settings alone.
  struct Context
  {};

  virtual ~Indicator() = default;

  /// The level that each owned cell should have, counted like Mesh::level(). Buffers and limits
  /// are added later. All ranks call it, and the answer must not depend on how many they are.
  virtual std::vector<int> wanted_levels(const Discretization &discretization,
                                         double time) const = 0;

  /// Whether a cell that only wants to keep its level gets a buffer too. An indicator that asks for
  /// more wherever the flow is not resolved, on the finest level too, can do without. Its features
  /// are then taken to move with the flow.
  virtual bool buffers_present_levels() const { return true; }
};
} // namespace wform
