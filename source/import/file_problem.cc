#include <wform/base/text.h>
#include <wform/import/file_problem.h>
#include <wform/import/imported_fluid.h>
#include <wform/schemes/discretization.h>

namespace wform
{
namespace
{
class FileProblem : public ImportedProblem
{
public:
  using Settings = FileSettings;
  using Outside = FileSettings::Outside;

  FileProblem(const Settings &settings, const Context &context)
      : settings(settings), outside(settings.outside()), thin_density(settings.thin_density()),
        thin_pressure(settings.thin_pressure()), imported(settings, context.spacetime, context.gas)
  {
    for (const Entry *const thin : {&settings.thin_density, &settings.thin_pressure})
      if ((outside == Outside::thin_gas) == (on_one_line(thin->text()) == "0"))
        thin->reject(outside == Outside::thin_gas ? "must be given for Outside = thin gas"
                                                  : "has no effect unless Outside = thin gas");
  }

  Fluid fluid(const Point &x, const double time) const override
  {
    const ImportedFluid::Reading reading = imported.at(x, time);
    if (is_usable(reading))
      return reading.fluid;
    if (reading.is_covered && !(reading.fluid.pressure >= 0))
      settings.pressure.reject("at " + to_text(x) + " the pressure is " +
                               to_text(reading.fluid.pressure) + "; it must be positive");
    if (outside == Outside::thin_gas)
      return {thin_density(x), {0, 0, 0}, thin_pressure(x)};
    settings.name.reject(
        "'" + imported.file().string() + "' " +
        (reading.is_covered || outside == Outside::nearest
             ? "has a density or a pressure of zero at "
             : "does not cover the mesh: it has no data at ") +
        imported.describe_extent(x) + ". Outside = " +
        (reading.is_covered || outside == Outside::nearest ? "thin gas" : "nearest or thin gas") +
        " fills such places");
  }

  std::optional<double> tracer(const std::string &name, const Point &x, double) const override
  {
    return imported.scalar(name, x);
  }

  std::optional<double> conformal_factor(const Point &x) const override
  {
    return imported.scalar(conformal_factor_field, x);
  }

  std::string parameter_for(const Quantity quantity, const Point &x) const override
  {
    if (outside != Outside::thin_gas || is_usable(imported.at(x, 0)))
      return settings.name.path();
    return (quantity == Quantity::density ? settings.thin_density : settings.thin_pressure).path();
  }

  std::string description() const override
  {
    return "Initial data from " + imported.description() + "\n";
  }

  std::vector<std::string> doubts() const override
  {
    std::vector<std::string> all;
    for (const std::string &doubt : imported.doubts())
      all.push_back("in '" + imported.file().string() + "', " + doubt);
    return all;
  }

  void require_overlap(const Discretization &discretization) const override
  {
    if (outside == Outside::refuse)
      return;
    bool overlaps = false;
    Point example{};
    const Communicator &communicator = discretization.communicator();
    discretization.scheme().visit_points([&](unsigned int, const CellValues &values) {
      for (std::size_t i = 0; i < values.positions.size() && !overlaps; ++i) {
        example = values.positions[i];
        overlaps = imported.has_gas_at(example);
      }
    });
    if (communicator.max(overlaps ? 1 : 0) == 0)
      settings.name.reject(
          "'" + imported.file().string() + "' covers no point of the mesh, such as " +
          communicator.first_text(
              discretization.mesh().n_owned_cells() > 0 ? imported.describe_extent(example) : "") +
          ". See Units and Length factor");
  }

  void protect_from(const std::filesystem::path &directory) const override
  {
    std::error_code ignored;
    const std::filesystem::path file = std::filesystem::canonical(imported.file(), ignored);
    if (std::filesystem::equivalent(file, directory / "solution.csv", ignored) ||
        std::filesystem::equivalent(file.parent_path(), directory / "fields", ignored) ||
        std::filesystem::equivalent(file.parent_path(), directory / "cartesian", ignored))
      settings.name.reject("this run would overwrite '" + imported.file().string() +
                           "'; choose another Output/Directory");
    for (const std::filesystem::path &folder :
         {file.parent_path(), file.parent_path().parent_path()})
      if (folder.filename().string().rfind("results-old-", 0) == 0 &&
          std::filesystem::equivalent(folder.parent_path(), directory, ignored))
        settings.name.reject("runs into this directory will in time remove '" +
                             imported.file().string() +
                             "'; rename its folder, or choose another Output/Directory");
  }

private:
  bool is_usable(const ImportedFluid::Reading &reading) const
  {
    return (reading.is_covered || outside == Outside::nearest) && reading.fluid.density > 0 &&
           reading.fluid.pressure > 0;
  }

  Settings settings;
  Outside outside;
  Expression thin_density;
  Expression thin_pressure;
  ImportedFluid imported;
};

const Registration<Problem, FileProblem>
    file_problem_plugin("file",
                        "A profile in a table, or the result of an earlier run, mapped onto "
                        "the mesh. Its further columns or fields feed the tracers.");
} // namespace
} // namespace wform
