#include <wform/schemes/dg/cell_kernels.h>

namespace wform::WFORM_EQUATION
{
namespace
{
template <unsigned int dim, unsigned int n>
class FixedCellKernels final : public CellKernels
{
public:
  FixedCellKernels(const Element &element, PrefetchQueue &queue) : queue(queue)
  {
    std::copy_n(element.weights.begin(), n_nodes, weights.begin());
    std::copy_n(element.at_ends[0].begin(), n, at_start.begin());
  }

  void evaluate_traces(const Simd *nodes, Simd *traces) const override
  {
    const std::array<Simd, n> basis = at_start;
    for_each_line([&](const std::size_t node, const unsigned int stride, const std::size_t point) {
      // Each end is its nearest node plus a correction, by the same operations in mirror image.
      const Simd *const x = nodes + node;
      const Simd first = x[0];
      const Simd last = x[(n - 1) * stride];
      Simd low_change = basis[n - 1] * (last - first);
      Simd high_change = basis[n - 1] * (first - last);
      for (unsigned int j = 1; j + 1 < n; ++j) {
        low_change += basis[j] * (x[j * stride] - first);
        high_change += basis[j] * (x[(n - 1 - j) * stride] - last);
      }
      traces[point] = first + low_change;
      traces[point + n_face_points] = last + high_change;
    });
  }

  void subtract_face_fluxes(const unsigned int width, const Rows<Simd> face_fluxes,
                            const Rows<Simd> residual) const override
  {
    const std::array<Simd, n> basis = at_start;
    for (unsigned int c = 0; c < width; ++c)
      for_each_line(
          [&](const std::size_t node, const unsigned int stride, const std::size_t point) {
            Simd *const x = residual.component(c) + node;
            const Simd low = face_fluxes.component(c)[point];
            const Simd high = face_fluxes.component(c)[point + n_face_points];
            for (unsigned int j = 0; j < n; ++j)
              x[j * stride] = x[j * stride] - basis[j] * low - basis[n - 1 - j] * high;
          });
  }

  void evaluate_fluxes(const StateArray<Simd> nodes, const Primitive<Simd> *primitives,
                       const BatchGeometry &geometry,
                       const MatrixFreeCells::FluxArray fluxes) const override
  {
    // If the rows of the fluxes lie whole pages apart, they share the sets of the cache, which then
    // holds those of only one direction.
    constexpr unsigned int at_once = n_nodes * sizeof(Simd) % 4096 == 0 ? 1 : dim;
    with_metric(geometry, [&](const auto metric) {
      for (unsigned int first = 0; first < dim; first += at_once)
        for (unsigned int i = 0; i < n_nodes; ++i) {
          const State<Simd> w = nodes[i];
          const Primitive<Simd> u = primitives[i];
          const double weight = weights[i];
#pragma GCC unroll 3
          for (unsigned int d = first; d < first + at_once; ++d) {
            fetch_ahead();
            viewed_as<State>(fluxes.at(i, d)).set(0, flux(w, u, weight * metric.direction(i, d)));
          }
        }
    });
  }

  void update(const Stage &stage, const StateArray<Simd> from, const StateArray<Simd> base,
              const Primitive<Simd> *primitives, const BatchGeometry &geometry,
              const StateArray<Simd> residual) const override
  {
    with_metric(geometry, [&](const auto metric) {
      const Simd dt = stage.dt;
      const Simd weight = stage.weight;
      const Simd *const volumes = geometry.volumes;
      const unsigned int step = geometry.step;
      const Direction<Simd> *const pressure_terms = geometry.pressure_terms;
      for (unsigned int i = 0; i < n_nodes; ++i) {
        // A turn of this loop takes about as long as three of the others.
        for (unsigned int turn = 0; turn < 3; ++turn)
          fetch_ahead();
        const State<Simd> w = from[i];
        State<Simd> change = (w - base[i]) + (dt / (weights[i] * volumes[i * step])) * residual[i];
        if (pressure_terms != nullptr)
          change = change + dt * source(w, primitives[i], metric.commutators(i), pressure_terms[i]);
        residual.set(i, base[i] + weight * change);
      }
    });
  }

private:
  static constexpr unsigned int n_face_points = power(n, dim - 1);
  static constexpr unsigned int n_nodes = power(n, dim);

  /// Two lines at each turn of the loops bring in most of a batch. More would stall them.
  WFORM_INLINE void fetch_ahead() const
  {
    if constexpr (dim == 3)
      queue.fetch(2);
  }

  /// `work` takes the metric by value, so that no store of its loops can seem to change it.
  template <class Work>
  WFORM_INLINE static void with_metric(const BatchGeometry &geometry, const Work &work)
  {
    if constexpr (dim == 3)
      geometry.with_metric(work);
    else
      work(geometry.stored);
  }

  /// Calls `work(first node, stride, point on the lower face)` on each line of nodes.
  template <class Work>
  WFORM_INLINE void for_each_line(const Work &work) const
  {
    along<0>(work);
    if constexpr (dim > 1)
      along<1>(work);
    if constexpr (dim > 2)
      along<2>(work);
  }

  template <unsigned int d, class Work>
  WFORM_INLINE void along(const Work &work) const
  {
    constexpr unsigned int stride = power(n, d);
    for (std::size_t after = 0; after < n_face_points / stride; ++after)
      for (std::size_t before = 0; before < stride; ++before) {
        fetch_ahead();
        work(before + after * stride * n, stride, 2 * d * n_face_points + before + after * stride);
      }
  }

  PrefetchQueue &queue;
  std::array<double, n_nodes> weights;

  /// The basis at 0. At 1 it is the same, backward.
  std::array<Simd, n> at_start;
};
} // namespace

std::unique_ptr<CellKernels> CellKernels::create(const Element &element, PrefetchQueue &queue)
{
  return with_degree(element.n - 1, [&](auto degree) -> std::unique_ptr<CellKernels> {
    constexpr unsigned int n = decltype(degree)::value + 1;
    if (element.dimension == 1)
      return std::make_unique<FixedCellKernels<1, n>>(element, queue);
    if (element.dimension == 2)
      return std::make_unique<FixedCellKernels<2, n>>(element, queue);
    return std::make_unique<FixedCellKernels<3, n>>(element, queue);
  });
}
} // namespace wform::WFORM_EQUATION
