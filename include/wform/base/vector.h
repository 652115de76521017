#pragma once

// Three-vectors of any number type. Unlike deal.II's tensors, they cost nothing to compile.

#include <array>

namespace wform
{
/// Three components.
template <class Number>
using Vector = std::array<Number, 3>;

/// Stored by rows.
template <class Number>
using Matrix = std::array<Vector<Number>, 3>;

/// A position, always with three coordinates.
using Point = Vector<double>;

constexpr double pi = 3.141592653589793238462643383279502884;

/// The sum of the products of the components, with no metric.
template <class Number>
[[gnu::always_inline]] inline Number dot(const Vector<Number> &a, const Vector<Number> &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class Number>
[[gnu::always_inline]] inline Vector<Number> cross(const Vector<Number> &a, const Vector<Number> &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

template <class Number>
[[gnu::always_inline]] inline Vector<Number> times(const Matrix<Number> &a, const Vector<Number> &x)
{
  return {dot(a[0], x), dot(a[1], x), dot(a[2], x)};
}

template <class Number>
[[gnu::always_inline]] inline Vector<Number> scaled(const Number &factor, const Vector<Number> &x)
{
  return {factor * x[0], factor * x[1], factor * x[2]};
}

template <class Number = double>
[[gnu::always_inline]] inline Vector<Number> sum(const Vector<Number> &a, const Vector<Number> &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

template <class Number = double>
[[gnu::always_inline]] inline Vector<Number> difference(const Vector<Number> &a,
                                                        const Vector<Number> &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

/// A box with sides along the coordinates.
struct Box
{
  Point lower; ///< The corner with the least coordinates.
  Point upper; ///< The opposite corner.
};
} // namespace wform
