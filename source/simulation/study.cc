#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/schemes/degrees.h>
#include <wform/simulation/field_errors.h>
#include <wform/simulation/study.h>

#include <ctime>
#include <iomanip>
#include <ostream>

namespace wform
{
namespace
{
constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

/// Places that fill a box evenly and follow no mesh: the multiples of irrational steps.
std::vector<Point> comparison_points(const Box &box)
{
  // Enough for the two digits of a difference that an order needs.
  constexpr unsigned int n_points = 20000;
  const Point steps{(std::sqrt(5.) - 1) / 2, std::sqrt(2.) - 1, std::sqrt(3.) - 1};
  std::vector<Point> points(n_points);
  for (unsigned int i = 0; i < n_points; ++i)
    for (unsigned int d = 0; d < 3; ++d)
      points[i][d] =
          box.lower[d] + std::fmod((i + 0.5) * steps[d], 1.) * (box.upper[d] - box.lower[d]);
  return points;
}

void print_table(std::ostream &out, const std::vector<StepTable::Row> &rows)
{
  out << '\n';
  for (const auto &[name, value] : rows[0])
    out << ' ' << std::setw(12) << name;
  for (const StepTable::Row &row : rows) {
    out << '\n';
    for (const auto &[name, value] : row)
      out << std::setw(std::max<int>(name.size(), 12) + 1)
          << (std::isnan(value) ? "-" : to_text(value, value == std::floor(value) ? 12 : 3));
  }
  out << std::endl;
}

/// One of the runs of a study.
struct Case
{
  std::string folder;

  /// The paths of parameters, and their values.
  std::vector<std::pair<std::string, double>> assignments;
};

struct Outcome
{
  Summary summary;

  RunRecord record;

  /// Over all ranks, with set-up and output.
  double cpu_seconds;

  bool is_exact() const { return record.densities.empty(); }

  StepTable::Row row(StepTable::Row labels, const double error) const
  {
    labels.insert(labels.end(), {{"cells", summary.status.cells},
                                 {"unknowns", n_components * summary.status.points},
                                 {summary.density_error ? "error" : "difference", error}});
    return labels;
  }
};

class Study
{
public:
  Study(Settings &settings, const Communicator &communicator, const Console &console,
        const Start start, const bool validate_only)
      : settings(settings), communicator(communicator), console(console), start(start),
        validate_only(validate_only), directory(settings.output.directory()),
        table(directory / "study.csv", {})
  {}

  /// Over one parameter. With `halves_cells`, each unit of it halves the cells, which gives an
  /// order.
  void sweep(const std::string &path, const std::string &name, const std::vector<double> &values,
             const bool halves_cells)
  {
    for (const double value : values)
      cases.push_back({name + "_" + to_text(value, 12), {{path, value}}});

    RunRecord before;
    double last_error = not_known;
    for (std::size_t k = 0; k < values.size(); ++k)
      if (const std::optional<Outcome> outcome = run(k)) {
        // A difference stands for the error of the coarser of its two runs.
        const std::optional<double> &exact = outcome->summary.density_error;
        const double error = exact ? *exact : before.density_difference(outcome->record);
        const std::size_t finer = exact || k == 0 ? k : k - 1;
        StepTable::Row row = outcome->row({{name, values[k]}}, error);
        row.emplace_back("order",
                         !halves_cells || finer == 0
                             ? not_known
                             : std::log2(last_error / error) / (values[finer] - values[finer - 1]));
        add(row, *outcome, before.fields);
        if (path == settings.adaptivity.levels.path())
          check_gain(last_error, error, exact.has_value());
        last_error = error;
        before = outcome->record;
      }
  }

  void compare_meshes(const std::vector<double> &levels)
  {
    const unsigned int base = settings.mesh.global_refinements();
    const auto add_case = [&](const bool adapts, const double n) {
      cases.push_back({(adapts ? "adaptive_" : "uniform_") + to_text(n, 12),
                       {{settings.adaptivity.levels.path(), adapts ? n : 0},
                        {settings.mesh.global_refinements.path(), base + (adapts ? 0 : n)}}});
    };
    for (const double n : levels)
      for (const bool adapts : {true, false})
        add_case(adapts, n);

    // The reference runs second, and only if the first run has found no exact solution.
    add_case(false, levels.back() + 1);
    std::optional<Outcome> reference;
    double last_error = not_known;
    for (std::size_t k = 0; k + 1 < cases.size(); ++k)
      if (const std::optional<Outcome> outcome = run(k)) {
        const std::optional<double> &exact = outcome->summary.density_error;
        if (!outcome->is_exact() && !reference)
          reference = run(cases.size() - 1);
        const double error = exact ? *exact : outcome->record.density_difference(reference->record);
        add(outcome->row({{"levels", levels[k / 2]}, {"adaptive", 1 - k % 2}}, error), *outcome,
            reference ? reference->record.fields : std::vector<FieldRecord>());
        if (k % 2 == 0)
          check_gain(std::exchange(last_error, error), error, true);
      }
  }

  void report() const
  {
    if (rows.empty())
      return;
    print_table(console.stream, rows);
    for (const std::vector<StepTable::Row> &of_field : field_rows)
      print_table(console.stream, of_field);
    console.stream << "The table is in " << (directory / "study.csv").string() << std::endl;
    if (has_stalled)
      console.warn(
          "more Adaptivity/Levels have not lowered the error, as the indicator has not "
          "asked for them where the error is. " +
          std::string(
              settings.adaptivity.indicator.entry() == "smoothness"
                  ? "Lower Adaptivity/smoothness/Tolerance, or vary it with Study/Sweep = tolerance"
                  : "Let it refine more of the mesh"));
  }

private:
  /// A level should at least take a tenth off the error. A difference between runs that is far
  /// below the one before, or zero, says the same.
  void check_gain(const double before, const double after, const bool are_errors)
  {
    has_stalled =
        has_stalled || (are_errors ? after > 0.9 * before : after == 0 || after < 1e-3 * before);
  }

  /// Were this study stopped early and resumed, an earlier one's checkpoints would pass for its
  /// own.
  void take_directory()
  {
    communicator.on_root([&] {
      lock.emplace(directory);
      if (start != Start::fresh)
        return;
      const Tell tell = [&](const std::string &line) { console.stream << line << '\n'; };
      set_results_aside(directory, settings.output.earlier_runs(), tell);
      for (const Case &other : cases)
        set_results_aside(directory / other.folder, settings.output.earlier_runs(), tell);
    });
  }

  /// Empty if it is only validated.
  std::optional<Outcome> run(const std::size_t k)
  {
    std::vector<std::string> assignments;
    for (const auto &[path, value] : cases[k].assignments) {
      assignments.push_back(path + " = " + to_text(value, 12));
      settings.parameters.set(assignments.back());
    }
    settings.parameters.set(settings.output.directory.path() + "=" +
                            (directory / cases[k].folder).string());
    console.stream << (k > 0 ? "\n" : "") << join(assignments, ", ") << '\n';

    console.given->clear();
    const std::clock_t started = std::clock();
    Simulation simulation(settings, communicator, console,
                          start == Start::fresh ? start : Start::resume_if_possible);
    const FlowFormulas fields(settings.study.fields, simulation.discretization().physics());
    if (validate_only) {
      simulation.validate();
      return {};
    }

    if (k == 0)
      take_directory();

    Outcome outcome{
        simulation.run(), {}, communicator.sum(1. * (std::clock() - started) / CLOCKS_PER_SEC)};
    if (!outcome.summary.failure.empty())
      throw RunError("with " + join(assignments, " and ") + ": " + outcome.summary.failure);

    if (points.empty())
      points = comparison_points(simulation.discretization().mesh().bounding_box());
    const double time = outcome.summary.status.progress.time;
    outcome.record = record_run(fields, simulation.discretization(), time,
                                outcome.summary.density_error.has_value(), points);
    return outcome;
  }

  /// Fields that have no exact solution are compared with `others`, which may be empty.
  void add(StepTable::Row row, const Outcome &outcome, std::vector<FieldRecord> others)
  {
    const StepTable::Row labels(
        row.begin(), std::find_if(row.begin(), row.end(),
                                  [](const auto &column) { return column.first == "cells"; }));
    const Progress &progress = outcome.summary.status.progress;
    row.insert(row.end(), {{"seconds", progress.stepping_seconds},
                           {"steps", progress.steps},
                           {"cpu_seconds", outcome.cpu_seconds}});
    rows.push_back(row);

    others.resize(outcome.record.fields.size());
    field_rows.resize(others.size());
    for (std::size_t k = 0; k < others.size(); ++k) {
      const std::string &name = outcome.record.fields[k].name;
      const ErrorNorms norms = outcome.record.fields[k].error(others[k]);
      const StepTable::Row columns{
          {name + "_l1", norms[0]}, {name + "_l2", norms[1]}, {name + "_max", norms[2]}};
      field_rows[k].push_back(labels);
      field_rows[k].back().insert(field_rows[k].back().end(), columns.begin(), columns.end());
      row.insert(row.end(), columns.begin(), columns.end());
    }
    communicator.on_root([&] { table.append({row}); });
  }

  Settings &settings;
  const Communicator &communicator;
  const Console &console;
  Start start;
  bool validate_only;
  std::filesystem::path directory;

  std::optional<DirectoryLock> lock;

  std::vector<Case> cases;
  bool has_stalled = false;
  std::vector<Point> points;
  StepTable table;

  /// What is printed: the main table, and one for each field.
  std::vector<StepTable::Row> rows;
  std::vector<std::vector<StepTable::Row>> field_rows;
};
} // namespace

void run_study(Settings &settings, const Communicator &communicator, const Console &console,
               const Start start, const bool validate_only)
{
  using Sweep = StudySettings::Sweep;
  const Sweep sweep = settings.study.sweep();
  const std::string name = settings.study.sweep.text();
  const std::vector<double> values = settings.study.values();
  const auto is_in_order = [&](const auto &is_out_of_order) {
    return values.size() > 1 &&
           std::adjacent_find(values.begin(), values.end(), is_out_of_order) == values.end();
  };
  if (sweep == Sweep::tolerance) {
    if (!is_in_order(std::less_equal<>()) || !(values.back() > 0))
      settings.study.values.reject("needs two or more positive tolerances, in falling order");
    if (settings.adaptivity.levels() == 0 ||
        folded(settings.adaptivity.indicator.entry.text()) != "smoothness")
      settings.study.sweep.reject(
          "'tolerance' needs some Adaptivity/Levels, and the indicator 'smoothness'");
  } else {
    for (const std::string &item : settings.study.values.items())
      settings.study.values.parse<unsigned int>(item);
    if (!is_in_order(std::greater_equal<>()))
      settings.study.values.reject("needs two or more values, in rising order");
  }
  if (sweep == Sweep::degree && settings.scheme.method() != Method::dg)
    settings.study.sweep.reject("only 'dg' has a degree");
  if (sweep == Sweep::degree && (values.front() < 1 || values.back() > highest_degree))
    settings.study.values.reject("degrees go from 1 to " + std::to_string(highest_degree));

  // The resolved parameters of each run repeat that run alone.
  Study study(settings, communicator, console, start, validate_only);
  settings.parameters.set(settings.study.sweep.path() + "=none");
  if (sweep == Sweep::adaptivity)
    study.compare_meshes(values);
  else
    study.sweep(sweep == Sweep::refinements ? settings.mesh.global_refinements.path()
                : sweep == Sweep::degree    ? settings.scheme.degree.path()
                : sweep == Sweep::levels    ? settings.adaptivity.levels.path()
                                            : "Adaptivity/smoothness/Tolerance",
                name, values, sweep == Sweep::refinements || sweep == Sweep::levels);
  study.report();
}
} // namespace wform
