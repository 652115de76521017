#pragma once

#include <wform/physics/gas.h>

namespace wform
{
/// A gas that derives numbers from its input which the user should know.
class NuclearGas : public Gas
{
public:
  /// With their keys in the summary.
  virtual std::vector<std::pair<std::string, double>> figures() const = 0;
};
} // namespace wform
