#pragma once

// What a parameter file says, before any name in it is looked up. deal.II's own readers would not
// do: they need the declarations first, which depend on the plugins that the file names. They also
// keep no lines, insist on the letter case, and follow includes without end.

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace wform
{
/// The limits of doc/input.md. The first two count a parameter file with all that it includes.
constexpr std::size_t most_input_bytes = 4 << 20;
constexpr unsigned int most_input_files = 256;
constexpr unsigned int deepest_input_nesting = 32;

/// One reading of a file.
struct InputSource
{
  std::filesystem::path file;
  bool is_included = false;
};

/// Where something was said. The command line has no source.
struct Origin
{
  std::shared_ptr<const InputSource> source;
  unsigned int line = 0;

  /// `message`, after "line 3: " or "line 3 of 'base.prm': " if there is a source.
  std::string locate(const std::string &message) const;

  [[noreturn]] void reject(const std::string &cause) const;
};

struct InputNode
{
  /// A group is a subsection or a JSON object. Only JSON has lists and null.
  enum class Kind { text, group, list, null };

  Kind kind = Kind::group;
  std::string name;
  Origin origin;
  std::string text = {};
  std::vector<InputNode> children = {};
};

struct InputFile
{
  /// Tells the format by the content, and puts what each included file says in its place.
  explicit InputFile(const std::filesystem::path &file);

  std::filesystem::path file;
  std::vector<InputNode> nodes;
  std::vector<std::string> warnings;
  bool is_blank = false;
};

/// In both formats, an include comes out as a node of the name "include".
std::vector<InputNode> parse_prm(const std::string &text,
                                 const std::shared_ptr<const InputSource> &source,
                                 std::vector<std::string> &warnings);
std::vector<InputNode> parse_json(const std::string &text,
                                  const std::shared_ptr<const InputSource> &source);

/// The file of that name in the first of `folders` that has it, or else in the last. The name may
/// be in quotes, or in another encoding than the file system's.
std::filesystem::path find_input(const std::string &name,
                                 const std::vector<std::filesystem::path> &folders);
} // namespace wform
