#pragma once

#include <wform/schemes/zones/zone_layout.h>
#include <wform/spacetime/metric_slice.h>

namespace wform
{
/// A Gauss rule in the indices of the zones. With one point, it is the centre at which finite
/// differences live. The first direction runs fastest, and indices are those in the box.
class ZoneQuadrature
{
public:
  struct Samples
  {
    std::vector<Point> positions;

    /// The shares of coordinate volume, or of coordinate area.
    std::vector<double> weights;
  };

  ZoneQuadrature(const ZoneLayout &layout, unsigned int n_points);

  Samples in_zone(const ZoneIndex &zone) const { return sample(zone, no_direction, false); }

  /// On the face below a zone along `d`.
  Samples on_face(const ZoneIndex &zone, const unsigned int d) const
  {
    return sample(zone, d, false);
  }

  /// On the parallel plane through the zone's centre.
  Samples on_middle(const ZoneIndex &zone, const unsigned int d) const
  {
    return sample(zone, d, true);
  }

  /// The directions along `d` of such samples.
  static std::vector<Direction<double>> directions(const Samples &samples, unsigned int d,
                                                   const MetricSlice &metric);

  /// The mean of the problem's state over a zone.
  void set_mean(const Physics &physics, const MetricSlice &metric, const ZoneIndex &zone,
                double time, StateArray<double> mean) const;

  QuadratureRule line;
  unsigned int n_face_points;
  unsigned int n_zone_points;

  /// They sum to one.
  std::vector<double> face_weights;

private:
  static constexpr unsigned int no_direction = 3;

  Samples sample(ZoneIndex zone, unsigned int normal, bool through_middle) const;

  const ZoneLayout &layout;
};

/// Runs `work`, and adds to the message of an InputError if `zone` lies outside the box.
void for_ghost(const ZoneMesh &mesh, const ZoneIndex &zone, const std::function<void()> &work);
} // namespace wform
