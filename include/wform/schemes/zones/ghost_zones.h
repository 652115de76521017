#pragma once

#include <wform/schemes/zones/block_exchange.h>
#include <wform/schemes/zones/zone_quadrature.h>

namespace wform
{
/// Gives all ghost zones admissible states: from other blocks, or as BoundaryCondition::beyond()
/// says.
class GhostZones
{
public:
  GhostZones(const ZoneLayout &layout, const ZoneQuadrature &quadrature, const Physics &physics);

  /// Must come before fill(), and again when the metric changes. Does not communicate.
  void set_metric(const MetricSlice &metric);

  /// All ranks call it.
  void fill(StateArray<Simd> values, const MetricSlice &metric, double time, StepReport &report);

private:
  /// The part of a boundary that one block has.
  struct End
  {
    const Block &block;
    unsigned int d;
    Beyond beyond;
    bool is_axis;

    /// The last zones before the boundary, and the step from them across it.
    ZoneRange edge;
    int outward;

    /// By zone of the edge: the boundary, pointing outward, and the problem's ghosts.
    std::vector<FacePoint<double>> faces{};
    std::vector<double> data{};

    StateArray<double> ghosts() { return {data.data(), edge.size() * n_ghosts}; }
  };

  void evaluate_problem(End &end, const MetricSlice &metric, double time) const;
  void fill_end(End &end, StateArray<double> values) const;
  void fill_scalars(End &end, StateArray<double> values) const;

  const ZoneLayout &layout;
  const ZoneQuadrature &quadrature;
  Physics physics;
  std::vector<BlockExchange> exchanges;
  std::vector<End> ends;
};
} // namespace wform
