#pragma once

// What the unit tests share: plugins by name, reference tables and random states.

#include <wform/base/text.h>
#include <wform/physics/gas.h>
#include <wform/spacetime/spacetime.h>

#include <fstream>
#include <random>

namespace wform::test
{
/// Builds a plugin. Each setting is "Name=value", for a parameter of that plugin.
template <class Interface>
std::unique_ptr<Interface> make(const std::string &name, const std::vector<std::string> &settings,
                                const typename Interface::Context &context)
{
  Parameters parameters;
  const PluginChoice<Interface> choice(parameters.root(), "Model", name, "");
  for (const std::string &setting : settings)
    parameters.set(join({name, setting}, "/"));
  return choice.create(context);
}

/// The gas with a name from the reference tables, such as "ideal-4/3" or "taub-mathews". The
/// name "h=..." gives the gas of that formula.
inline std::unique_ptr<Gas> make_gas(std::string name)
{
  if (name.rfind("ideal-", 0) == 0)
    return make<Gas>("ideal gas", {"Adiabatic index=" + name.substr(6)}, {});
  if (name.rfind("h=", 0) == 0)
    return make<Gas>("expression", {"Enthalpy=" + name.substr(2)}, {});
  std::replace(name.begin(), name.end(), '-', ' ');
  return make<Gas>(name, {}, {});
}

/// Every kind of gas, with the extremes of the ideal one.
inline std::vector<std::string> all_gases()
{
  return {"ideal-1.01",
          "ideal-4/3",
          "ideal-5/3",
          "ideal-2",
          "taub-mathews",
          "ryu-chattopadhyay",
          "sokolov",
          "h=1 + 101 * theta",
          "h=1 + 2 * p / rho",
          "h=2 * (6 * theta^2 + 4 * theta + 1) / (3 * theta + 2)",
          "h=1 + theta * (3 + 1 / (1 + rho))"};
}

/// The message of the InputError that `action` throws.
template <class Action>
std::string input_error_of(const Action &action)
{
  try {
    action();
  } catch (const InputError &error) {
    return error.what();
  }
  return "no error";
}

struct Row
{
  std::map<std::string, std::string> text;

  double operator[](const std::string &column) const { return std::stod(text.at(column)); }
};

/// A CSV file of tests/data.
inline std::vector<Row> read_table(const std::string &name)
{
  std::ifstream in(WFORM_TEST_DATA "/" + name);
  std::string line;
  if (!std::getline(in, line))
    throw std::runtime_error("cannot read " + name);
  const std::vector<std::string> columns = split(line, ',');

  std::vector<Row> rows;
  while (std::getline(in, line)) {
    const std::vector<std::string> values = split(line, ',');
    rows.emplace_back();
    for (std::size_t i = 0; i < columns.size(); ++i)
      rows.back().text[columns[i]] = values.at(i);
  }
  return rows;
}

class Random
{
public:
  explicit Random(const unsigned int seed) : engine(seed) {}

  double uniform(const double low, const double high)
  {
    return std::uniform_real_distribution<double>(low, high)(engine);
  }

  double log_uniform(const double low, const double high)
  {
    return std::exp(uniform(std::log(low), std::log(high)));
  }

  Point direction()
  {
    const double z = uniform(-1, 1);
    const double phi = uniform(0, 2 * pi);
    return {std::sqrt(1 - z * z) * std::cos(phi), std::sqrt(1 - z * z) * std::sin(phi), z};
  }

  /// With the four-velocity up to `fastest`, and p / rho within a factor `hottest` of one.
  Primitive<double> primitive(const double fastest, const double hottest)
  {
    const double density = log_uniform(1e-6, 1e6);
    const double u = log_uniform(1e-4, fastest);
    const Point along = direction();
    return {density, scaled(u / std::sqrt(1 + u * u), along),
            density * log_uniform(1 / hottest, hottest), 1 / (1 + u * u), 0};
  }

private:
  std::mt19937_64 engine;
};

inline State<double> state_of(const Gas &gas, const Primitive<double> &u)
{
  return conserved_state(u, gas.enthalpy(u.density, u.pressure).excess);
}
} // namespace wform::test
