#include <wform/base/formula_program.h>
#include <wform/base/text.h>
#include <wform/equation/source_model.h>

namespace wform
{
namespace
{
class SourceFormulas : public Source
{
public:
  struct Settings
  {
    Section section;
    Parameter<std::string> heating = section.declare_list(
        "Heating", "0", "",
        "The energy gained per volume and proper time in the gas's own frame: "
        "a formula in x, y, z, "
        "t, rho, p, the tracers and p_cold, the pressure without heat. It may be stiff.");
    Parameter<std::string> force = section.declare_list(
        "Force", "0; 0; 0", ";",
        "Three such formulas: the contravariant force per volume that the Eulerian observer sees. "
        "Its work is included.");
  };

  SourceFormulas(const Settings &settings, const Context &context)
      : settings(settings), n_tracers(context.tracers.size()),
        cold_curve(is_mentioned("p_cold") ? context.gas.cold_curve() : nullptr),
        program(compile(context)),
        memory((first_tracer + n_tracers) * FormulaProgram::capacity, Simd(0.))
  {
    for (std::size_t k = 0; k < first_tracer + n_tracers; ++k)
      variables.push_back(&memory[k * FormulaProgram::capacity]);
  }

  void evaluate(const std::vector<Sample> &samples, std::vector<Terms> &terms) const override
  {
    constexpr std::size_t most = FormulaProgram::capacity * n_lanes;
    for (std::size_t first = 0; first < samples.size(); first += most) {
      const std::size_t n = std::min(most, samples.size() - first);
      for (std::size_t i = 0; i < n_batches_for(n) * n_lanes; ++i) {
        const auto &[x, time, fluid, tracers] = samples[first + std::min(i, n - 1)];
        const double cold = cold_curve ? cold_curve->at_density(fluid.density).pressure : 0;
        std::size_t k = 0;
        for (const double value : {x[0], x[1], x[2], 0., time, fluid.density, fluid.pressure, cold})
          as_doubles(memory.data())[k++ * most + i] = value;
        for (std::size_t j = 0; j < n_tracers; ++j)
          as_doubles(memory.data())[k++ * most + i] = tracers[j];
      }
      program.run(n_batches_for(n), variables.data(), 0);
      for (std::size_t i = 0; i < n; ++i) {
        const auto result = [&](const int k) {
          return program.results()[k][i / n_lanes][i % n_lanes];
        };
        terms[first + i] = {result(0), {result(1), result(2), result(3)}};
      }
    }
  }

  bool depends_on_time() const override { return is_mentioned("t"); }

  bool has_force() const override
  {
    return settings.force.text().find_first_not_of("0.; \t") != std::string::npos;
  }

  std::string heating_parameter() const override { return settings.heating.path(); }
  std::string force_parameter() const override { return settings.force.path(); }

private:
  bool is_mentioned(const std::string &variable) const
  {
    return mentions(settings.heating.text() + ";" + settings.force.text(), variable);
  }

  FormulaProgram compile(const Context &context) const
  {
    // The fourth variable of a program is the same for all points, and the time here is not.
    std::vector<std::string> names{"x", "y", "z", "_unused", "t", "rho", "p", "p_cold"};
    names.insert(names.end(), context.tracers.begin(), context.tracers.end());

    std::vector<Expression> formulas;
    const auto add = [&](const Entry &entry, const std::string &text) {
      try {
        formulas.emplace_back(text, names);
      } catch (const InputError &error) {
        entry.reject(error.what());
      }
      if (!FormulaProgram::compile({formulas.back()}, {}))
        entry.reject(in_quotes(text) + " has an operator or a function that a source cannot use");
    };
    add(settings.heating, settings.heating.text());
    const std::vector<std::string> forces = settings.force.items(';');
    if (forces.size() != 3)
      settings.force.reject("needs 3 formulas, split by ';', but has " +
                            std::to_string(forces.size()));
    for (const std::string &text : forces)
      add(settings.force, text);
    std::optional<FormulaProgram> all = FormulaProgram::compile(formulas, {});
    if (!all)
      settings.force.reject("cannot be evaluated together with the heating");
    return std::move(*all);
  }

  static constexpr std::size_t first_tracer = 8;

  Settings settings;
  std::size_t n_tracers;
  std::shared_ptr<const ColdCurve> cold_curve;
  mutable FormulaProgram program;
  mutable std::vector<Simd> memory;
  std::vector<const Simd *> variables;
};

const Registration<Source, SourceFormulas>
    source_formulas_plugin("expressions", "Formulas in the place, the time and the gas.");
} // namespace
} // namespace wform
