#pragma once

#include <wform/base/parameters.h>

namespace wform
{
/// The shared libraries that hold further plugins.
struct PluginLibraries
{
  Section section;
  Parameter<std::vector<std::filesystem::path>> files =
      section.declare<std::vector<std::filesystem::path>>(
          "Plugins", "",
          "Shared libraries with further models, relative to the parameter file, with commas "
          "between them.");

  /// Their plugins take part in each PluginChoice that is made afterwards, for as long as the
  /// process lives. Loading a library again does no harm.
  void load() const;
};
} // namespace wform
