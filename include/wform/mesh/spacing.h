#pragma once

#include <wform/base/parameters.h>

#include <cmath>

namespace wform
{
enum class Spacing { uniform, logarithmic };

inline Choice<Spacing> declare_spacing(const Section &section, const std::string &default_value,
                                       const std::string &description)
{
  return section.declare_choice<Spacing>("Spacing", default_value, {"uniform", "logarithmic"},
                                         description);
}

/// The place that lies the fraction `s` of the cells from `first` to `last`.
inline double spaced(const Spacing spacing, const double first, const double last, const double s)
{
  if (spacing == Spacing::logarithmic)
    return std::pow(first, 1 - s) * std::pow(last, s);
  return (1 - s) * first + s * last;
}
} // namespace wform
