#include <wform/base/text.h>
#include <wform/output/exact_profile.h>
#include <wform/output/field_writer.h>
#include <wform/output/hdf5_snapshot.h>
#include <wform/output/output_file.h>
#include <wform/output/vtu_snapshot.h>

#include <deal.II/base/utilities.h>

#include <regex>

namespace wform
{
namespace
{
/// What a reader needs to draw the snapshots, and cannot tell from them.
void write_layout(const std::filesystem::path &file, const Snapshot &snapshot)
{
  const Chart chart = snapshot.physics.spacetime.chart();
  const char *const name = chart == Chart::cartesian     ? "cartesian"
                           : chart == Chart::cylindrical ? "cylindrical"
                                                         : "spherical";
  write_file(file, [&](std::ostream &out) {
    out << "{\"chart\": \"" << name << "\", \"dimension\": " << snapshot.mesh.dimension()
        << ", \"degree\": " << snapshot.scheme.degree();
    if (!snapshot.tracers().empty())
      out << ", \"tracers\": [\"" << join(snapshot.tracers(), "\", \"") << "\"]";
    out << "}\n";
  });
}
} // namespace

FieldWriter::FieldWriter(std::filesystem::path directory, const FieldFormat format,
                         const bool high_order_cells, const bool cartesian_copies,
                         const std::vector<std::string> &tracers)
    : directory(std::move(directory)), format(format), high_order_cells(high_order_cells),
      cartesian_copies(cartesian_copies), xdmf(tracers)
{}

std::string FieldWriter::write_to(const std::string &series, const std::string &number,
                                  const Snapshot &snapshot) const
{
  const std::filesystem::path folder = directory / series;
  const std::string stem = series + "-" + number;
  return series + "/" +
         (format == FieldFormat::hdf5
              ? write_hdf5_snapshot(folder, stem, snapshot)
              : write_vtu_snapshot(folder, stem, snapshot, high_order_cells));
}

void FieldWriter::write(const Snapshot &snapshot, const bool with_exact_profile)
{
  const Mesh &mesh = snapshot.mesh;
  const Spacetime &spacetime = snapshot.physics.spacetime;
  const bool with_copy =
      cartesian_copies && spacetime.chart() != Chart::cartesian && mesh.dimension() > 1;
  const std::string number =
      dealii::Utilities::int_to_string(snapshots.size(), snapshots.size() < 100000 ? 5 : 9);
  mesh.communicator().on_root([&] {
    // If this fails, so does the first write, which names the cause.
    std::error_code ignored;
    const std::filesystem::path folder = directory / "fields";
    std::filesystem::create_directory(folder, ignored);
    if (with_copy)
      std::filesystem::create_directory(directory / "cartesian", ignored);
    write_layout(folder / "layout.json", snapshot);
    if (with_exact_profile)
      write_exact_profile(folder / ("exact-" + number + ".csv"), snapshot);
  });

  snapshots.emplace_back(snapshot.time, write_to("fields", number, snapshot));
  mesh.communicator().on_root([&] { write_list("fields", snapshots); });
  if (!with_copy)
    return;

  Snapshot copy = snapshot;
  copy.placement.emplace(spacetime, mesh.dimension(), mesh.bounding_box());
  write_to("cartesian", number, copy);
  mesh.communicator().on_root([&] { write_cartesian_list(); });
}

void FieldWriter::remove_later_files() const
{
  const std::regex numbered(R"((?:fields|exact|cartesian)-(\d{5,9})(?:\.\d+)?\.(?:p?vtu|h5|csv))");
  std::error_code ignored;
  std::vector<std::filesystem::path> later;
  for (const char *const series : {"fields", "cartesian"})
    for (const auto &entry : std::filesystem::directory_iterator(directory / series, ignored)) {
      const std::string name = entry.path().filename().string();
      if (std::smatch match; entry.is_regular_file(ignored) &&
                             std::regex_match(name, match, numbered) &&
                             std::stoul(match[1]) >= snapshots.size())
        later.push_back(entry.path());
    }
  for (const std::filesystem::path &file : later)
    std::filesystem::remove(file, ignored);
}

void FieldWriter::write_lists()
{
  write_list("fields", snapshots);
  write_cartesian_list();
}

void FieldWriter::write_cartesian_list()
{
  // A run may have been resumed with the copies turned on or off.
  const std::regex series("fields");
  std::vector<std::pair<double, std::string>> copies;
  std::error_code ignored;
  for (const auto &[time, file] : snapshots)
    if (const std::string copy = std::regex_replace(file, series, "cartesian");
        std::filesystem::exists(directory / copy, ignored))
      copies.emplace_back(time, copy);
  write_list("cartesian", copies);
}

void FieldWriter::write_list(const std::string &series,
                             const std::vector<std::pair<double, std::string>> &files)
{
  std::vector<std::pair<double, std::string>> vtu;
  std::vector<std::string> hdf5;
  for (const auto &[time, file] : files)
    if (std::filesystem::path(file).extension() == ".h5")
      hdf5.push_back(file);
    else
      vtu.emplace_back(time, file);

  std::error_code ignored;
  if (vtu.empty())
    std::filesystem::remove(directory / (series + ".pvd"), ignored);
  else
    write_pvd(directory / (series + ".pvd"), vtu);
  if (hdf5.empty())
    std::filesystem::remove(directory / (series + ".xdmf"), ignored);
  else
    xdmf.write(directory / (series + ".xdmf"), hdf5);
}
} // namespace wform
