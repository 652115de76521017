#pragma once

#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

namespace wform
{
/// Where a run reports to. Only the root's streams should lead anywhere.
struct Console
{
  void warn(const std::string &message) const;

  std::ostream &stream;
  std::ostream &warnings;
  bool is_terminal;

  /// The messages of warn() so far, which all copies of a console share.
  std::shared_ptr<std::vector<std::string>> given = std::make_shared<std::vector<std::string>>();
};
} // namespace wform
