#pragma once

#include <wform/base/simd_math.h>

namespace wform
{
/// Nodes from 1 upward, which divide each octave into 2^`level` equal cells. They are the doubles
/// with `level` bits of mantissa, so finding a cell takes neither a logarithm nor a search.
class OctaveAxis
{
public:
  struct Cell
  {
    Simd index;
    Simd start;
    Simd inverse_width;
  };

  /// `reach` lies in the last cell.
  OctaveAxis(const unsigned int level, const double reach)
      : level(level), shift(mantissa_bits - level),
        n_cells(1 + static_cast<std::size_t>(index_of(reach)[0]))
  {}

  std::size_t n_nodes() const { return n_cells + 1; }
  double node(const std::size_t i) const { return cell(static_cast<double>(i)).start[0]; }

  /// Of the cell that holds a finite x >= 1.
  WFORM_INLINE Simd index_of(const Simd &x) const
  {
    return from_integer((to_bits(x) - bits_of_one) >> shift);
  }

  WFORM_INLINE Cell cell(const Simd &index) const
  {
    const SimdBits start = (to_integer(index) << shift) + bits_of_one;
    const SimdBits octave = start >> mantissa_bits << mantissa_bits;
    return {index, from_bits(start),
            from_bits(2 * bits_of_one + (std::uint64_t{level} << mantissa_bits) - octave)};
  }

private:
  unsigned int level;
  unsigned int shift;
  std::size_t n_cells;
};
} // namespace wform
