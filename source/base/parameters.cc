#include <wform/base/parameters.h>
#include <wform/base/text.h>
#include <wform/base/text_file.h>

#include <deal.II/base/parameter_handler.h>

#include <charconv>
#include <cmath>
#include <limits>
#include <set>
#include <sstream>

namespace wform
{
struct ParameterStore
{
  dealii::ParameterHandler handler;
  std::set<std::string> paths;
  std::map<std::string, std::string> in_use;
  std::filesystem::path folder;

  /// Calls `action` while the handler is in the given subsection.
  template <class Action>
  void within(const std::vector<std::string> &sections, const Action &action)
  {
    for (const std::string &section : sections)
      handler.enter_subsection(section);
    action();
    for (std::size_t i = 0; i < sections.size(); ++i)
      handler.leave_subsection();
  }
};

Entry::Entry(std::shared_ptr<ParameterStore> store, std::vector<std::string> sections,
             std::string name)
    : store(std::move(store)), sections(std::move(sections)), name(std::move(name))
{}

std::string Entry::text() const
{
  return store->in_use[path()] = store->handler.get(sections, name);
}

std::string Entry::path() const
{
  return sections.empty() ? name : join(sections, "/") + "/" + name;
}

void Entry::reject(const std::string &cause) const
{
  throw InputError(path(), cause);
}

std::size_t Entry::choose(const std::string &text, const std::vector<std::string> &names) const
{
  const auto match = std::find(names.begin(), names.end(), on_one_line(text));
  if (match == names.end())
    reject("'" + text + "' is unknown; the choices are " + join(names, ", "));
  return match - names.begin();
}

std::vector<std::string> Entry::items(const char separator) const
{
  return split(text(), separator);
}

template <>
std::string Entry::parse(const std::string &text) const
{
  return text;
}

template <>
std::filesystem::path Entry::parse(const std::string &text) const
{
  store->in_use.erase(path());
  if (text.empty())
    return {};

  // The resolved parameters go to another folder, from which the file must still be found.
  std::filesystem::path file = store->folder / text;
  store->within(sections, [&] {
    store->handler.set(name, std::filesystem::absolute(file).lexically_normal().string());
  });
  return file;
}

template <>
Expression Entry::parse(const std::string &text) const
{
  try {
    return Expression(text);
  } catch (const InputError &error) {
    reject(error.what());
  }
}

template <>
double Entry::parse(const std::string &text) const
{
  double value = 0;
  const char *const end = text.data() + text.size();
  const auto plain = std::from_chars(text.data(), end, value);
  if (plain.ptr != end || plain.ec != std::errc())
    try {
      value = Expression(text, {})({0, 0, 0});
    } catch (const InputError &error) {
      reject(std::string("needs a number: ") + error.what());
    }
  if (!std::isfinite(value))
    reject("'" + text + "' is not a finite number");
  return value;
}

template <>
unsigned int Entry::parse(const std::string &text) const
{
  const double value = parse<double>(text);
  if (value < 0 || value != std::floor(value))
    reject("'" + text + "' is not a whole number of zero or more");
  if (value > std::numeric_limits<int>::max())
    reject("'" + text + "' is too large");
  return static_cast<unsigned int>(value);
}

template <>
bool Entry::parse(const std::string &text) const
{
  return choose(text, {"true", "false", "yes", "no"}) % 2 == 0;
}

Section::Section(std::shared_ptr<ParameterStore> store, std::vector<std::string> sections)
    : store(std::move(store)), sections(std::move(sections))
{}

Section Section::subsection(const std::string &name) const
{
  Section inner = *this;
  inner.sections.push_back(name);
  return inner;
}

Entry Section::declare_entry(const std::string &name, const std::string &default_value,
                             const std::string &description,
                             const std::vector<std::string> &names) const
{
  // Values are checked when they are read, so that each complaint can name its cause.
  const std::string choices = names.empty() ? "" : " Choices: " + join(names, ", ") + ".";
  store->within(sections, [&] {
    store->handler.declare_entry(name, default_value, dealii::Patterns::Anything(),
                                 description + choices);
  });
  Entry entry(store, sections, name);
  store->paths.insert(entry.path());
  return entry;
}

Parameters::Parameters() : store(std::make_shared<ParameterStore>()) {}

Section Parameters::root() const
{
  return {store, {}};
}

void Parameters::read_file(const std::filesystem::path &file)
{
  store->folder = file.parent_path();
  std::istringstream in(read_text_file(file));
  try {
    store->handler.parse_input(in, file.filename().string());
  } catch (const dealii::ExceptionBase &error) {
    std::ostringstream info;
    error.print_info(info);
    throw InputError(on_one_line(info.str()));
  }
}

void Parameters::set(const std::string &assignment)
{
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos)
    throw InputError("--set '" + assignment + "' is not of the form Section/Name=value");

  std::vector<std::string> sections = split(assignment.substr(0, equals), '/');
  const std::string path = join(sections, "/");
  if (store->paths.count(path) == 0)
    throw InputError(path, "there is no such parameter; --print-parameters lists them all");

  const std::string name = sections.back();
  sections.pop_back();
  store->within(sections,
                [&] { store->handler.set(name, trimmed(assignment.substr(equals + 1))); });
}

std::map<std::string, std::string> Parameters::values_in_use() const
{
  return store->in_use;
}

void Parameters::write(std::ostream &out, const bool with_descriptions) const
{
  using Handler = dealii::ParameterHandler;
  store->handler.print_parameters(out, (with_descriptions ? Handler::PRM : Handler::ShortPRM) |
                                           Handler::KeepDeclarationOrder);
}
} // namespace wform
