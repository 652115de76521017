#include <wform/adaptivity/indicator.h>
#include <wform/physics/state_storage.h>
#include <wform/schemes/element.h>
#include <wform/schemes/face_exchange.h>

namespace wform
{
namespace
{
/// Density, velocity and pressure on a face, and then the cell's scales for these three.
using Reading = std::array<double, Sensed<double>::size + 3>;

/// The readings of all owned cells, by batches of consecutive ones.
class FaceMeans
{
public:
  FaceMeans(const Discretization &discretization, const Element &element)
      : element(element), weights(trace_weights(element))
  {
    const unsigned int n_cells = discretization.mesh().n_owned_cells();
    nodes.reserve(n_batches_for(n_cells) * element.n_nodes);
    on_faces.reserve(n_batches_for(n_cells) * element.n_faces);

    CellRecords records = discretization.scheme().make_records(n_lanes);
    std::array<unsigned int, n_lanes> offsets;
    StateStorage<Simd> states(element.n_nodes, records.width);
    std::vector<Primitive<Simd>> primitives(element.n_nodes);
    for (unsigned int first = 0; first < n_cells; first += n_lanes) {
      for (unsigned int lane = 0; lane < n_lanes; ++lane) {
        discretization.scheme().get_cell(std::min(first + lane, n_cells - 1), records[lane]);
        offsets[lane] = lane * records.length();
      }
      dealii::vectorized_load_and_transpose(records.width * element.n_nodes, records.data.data(),
                                            offsets.data(), states.view().data);
      discretization.physics().equation.system().split_off_gas(
          discretization.physics().gas, element.n_nodes, states.view(), primitives.data());
      add_batch(states.view(), primitives);
    }
  }

  Reading operator()(const Face &face, const Side side) const
  {
    const std::size_t batch = face.cell[side] / n_lanes;
    const unsigned int lane = face.cell[side] % n_lanes;
    const unsigned int f = face.number[side];
    const Sensed<double> trace = get_lane(side == outer && face.subface != Face::whole
                                              ? mean_on(batch, f, face.subface + 1)
                                              : on_faces[batch * element.n_faces + f],
                                          lane);
    const Vector<Simd> &scale = scales[batch];
    return {trace[0], trace[1],       trace[2],       trace[3],
            trace[4], scale[0][lane], scale[1][lane], scale[2][lane]};
  }

private:
  /// The weights of a cell's nodes in the mean over a face or subface, by face and subface + 1.
  static std::vector<std::vector<double>> trace_weights(const Element &element)
  {
    std::vector<std::vector<double>> all;
    for (unsigned int f = 0; f < element.n_faces; ++f)
      for (unsigned int part = 0; part <= element.n_subfaces; ++part) {
        std::vector<double> on_face = element.face_weights;
        if (part > 0)
          collect_along(element, element.dimension - 1, for_child(element.to_half, part - 1),
                        on_face.data());
        std::vector<double> &weights = all.emplace_back(element.n_nodes);
        for (unsigned int i = 0; i < element.n_face_points; ++i)
          for (unsigned int depth = 0; depth < element.n; ++depth)
            weights[element.node_behind(f, i, depth)] = on_face[i] * element.at_ends[0][depth];
      }
    return all;
  }

  void add_batch(const StateArray<Simd> states, const std::vector<Primitive<Simd>> &primitives)
  {
    // In a fast flow, the density in the rest frame and the pressure are small differences of what
    // the scheme holds, and mostly its error. So the density is that on the mesh, and the pressure
    // counts only as far as it matters beside the flow's momentum.
    Vector<Simd> mean{0., 0., 0.};
    for (unsigned int i = 0; i < element.n_nodes; ++i) {
      const Primitive<Simd> &u = primitives[i];
      const Simd density = states[i].mass();
      const Simd speed_squared = dot(u.velocity, u.velocity);
      const Simd ram_pressure =
          (u.density + 4. * u.pressure) * speed_squared / u.inverse_lorentz_squared;
      mean[0] += element.weights[i] * density;
      mean[1] += element.weights[i] * std::sqrt(speed_squared + u.signal_speed_squared);
      mean[2] += element.weights[i] * (u.pressure + 1e-2 * ram_pressure);
      nodes.push_back({{density, u.velocity[0], u.velocity[1], u.velocity[2], u.pressure}});
    }
    for (unsigned int f = 0; f < element.n_faces; ++f)
      on_faces.push_back(mean_on(scales.size(), f, 0));
    scales.push_back(mean);
  }

  Sensed<Simd> mean_on(const std::size_t batch, const unsigned int f, const unsigned int part) const
  {
    const std::vector<double> &shares = weights[f * (element.n_subfaces + 1) + part];
    Sensed<Simd> mean = Sensed<Simd>::zero();
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      mean = mean + shares[i] * nodes[batch * element.n_nodes + i];
    return mean;
  }

  const Element &element;
  std::vector<std::vector<double>> weights;

  /// Density, velocity and pressure.
  LargeVector<Sensed<Simd>> nodes;
  LargeVector<Sensed<Simd>> on_faces;

  /// The means of the density, of the flow's speed plus that of sound, and of the pressure.
  std::vector<Vector<Simd>> scales;
};

/// The jump of a solution across a face estimates its error, and falls by 2^(degree + 1) with each
/// refinement where it is smooth. Here the jumps are those of density, velocity and pressure, in
/// the mean over each face or subface, and relative to the larger of the two cells' means.
class Smoothness : public Indicator
{
public:
  struct Settings
  {
    Section section;

    // The default is the jump that shock control leaves to DG. A lower one refines the ripples
    // behind shocks.
    Parameter<double> tolerance = section.declare<double>(
        "Tolerance", "0.02",
        "Cells are refined where the relative jump across a face exceeds this. "
        "The first-order scheme, which has jumps on every slope, allows five times as much.",
        {0});
  };

  Smoothness(const Settings &settings, const Context &) : tolerance(settings.tolerance.positive())
  {}

  std::vector<int> wanted_levels(const Discretization &discretization, double) const override
  {
    const Mesh &mesh = discretization.mesh();
    const Element element(mesh.dimension(), discretization.scheme().degree());
    const std::vector<double> jumps = largest_jumps(mesh, FaceMeans(discretization, element));

    // A cell is coarsened only if its parent would not be refined again at once.
    const double refine_above = element.n == 1 ? 5 * tolerance : tolerance;
    const double coarsen_below = refine_above / (1.5 * power(2, element.n));
    std::vector<int> levels(jumps.size());
    for (unsigned int cell = 0; cell < jumps.size(); ++cell)
      levels[cell] = static_cast<int>(mesh.level(cell)) + (jumps[cell] > refine_above    ? 1
                                                           : jumps[cell] < coarsen_below ? -1
                                                                                         : 0);
    return levels;
  }

  bool buffers_present_levels() const override { return false; }

private:
  static double relative_jump(const double *a, const double *b)
  {
    const Point slip{a[1] - b[1], a[2] - b[2], a[3] - b[3]};
    const Point jumps{std::abs(a[0] - b[0]), std::sqrt(dot(slip, slip)), std::abs(a[4] - b[4])};
    double largest = 0;
    for (unsigned int k = 0; k < 3; ++k)
      largest = std::max(
          largest, jumps[k] / std::max(a[Sensed<double>::size + k], b[Sensed<double>::size + k]));
    return largest;
  }

  static std::vector<double> largest_jumps(const Mesh &mesh, const FaceMeans &means)
  {
    const FaceList &list = mesh.face_list();
    const auto read = [&](const std::size_t face, const Side side) {
      return means(list.faces[face], side);
    };
    std::vector<double> jumps(mesh.n_owned_cells());
    const auto compare = [&](const std::size_t face, const Reading &a, const double *b) {
      const double jump = relative_jump(a.data(), b);
      for (const unsigned int cell : list.faces[face].cell)
        if (cell < jumps.size())
          jumps[cell] = std::max(jumps[cell], jump);
    };

    FaceExchange exchange(mesh, std::tuple_size_v<Reading>);
    exchange.start([&](const std::size_t face, const Side side, double *data) {
      std::copy_n(read(face, side).begin(), std::tuple_size_v<Reading>, data);
    });
    for (std::size_t face = 0; face < list.n_local(); ++face)
      compare(face, read(face, inner), read(face, outer).data());
    exchange.finish([&](const std::size_t face, const Side side, const double *data) {
      compare(face, read(face, opposite(side)), data);
    });
    return jumps;
  }

  double tolerance;
};

const Registration<Indicator, Smoothness>
    smoothness_plugin("smoothness", "Refines where density, velocity or pressure is not resolved.");
} // namespace
} // namespace wform
