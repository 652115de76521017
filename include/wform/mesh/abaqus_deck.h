#pragma once

// The syntax of an Abaqus input file, and its element types.

#include <wform/mesh/shapes.h>

#include <optional>
#include <string_view>

namespace wform
{
/// A keyword line, with the lines of data below it.
struct AbaqusBlock
{
  /// In capitals, as are the names of the options.
  std::string keyword;

  std::map<std::string, std::string> options;
  std::vector<std::string_view> lines;

  /// Empty if it is not set.
  std::string option(const std::string &name) const;
};

/// Throws an InputError if the blocks show that the file is cut off.
std::vector<AbaqusBlock> abaqus_blocks(std::string_view content);

/// The values on a line of data.
std::vector<std::string> abaqus_fields(std::string_view line);

struct AbaqusType
{
  unsigned int dimension;
  unsigned int n_corners;
  unsigned int n_nodes;

  /// The corners of the faces S1, S2 and so on.
  const std::vector<Corners> &faces() const;
};

/// Nothing for masses, springs and others that take up no space.
std::optional<AbaqusType> abaqus_type(const std::string &name);
} // namespace wform
