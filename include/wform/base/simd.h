#pragma once

// The SIMD number type, at the processor's full width.
//
// A deal.II built without SIMD (Debian's) still has all the code for it in its headers. Raising
// the width after numbers.h has fixed the default one makes the wide types exist and leaves the
// library's ABI alone. So this header must come before any other that includes vectorization.h.

// clang-format off
#include <deal.II/base/config.h>
#include <deal.II/base/numbers.h>

#if defined(__AVX512F__)
#  define WFORM_WIDTH_IN_BITS 512
#elif defined(__AVX__)
#  define WFORM_WIDTH_IN_BITS 256
#elif defined(__SSE2__)
#  define WFORM_WIDTH_IN_BITS 128
#else
#  define WFORM_WIDTH_IN_BITS DEAL_II_VECTORIZATION_WIDTH_IN_BITS
#endif

#if DEAL_II_VECTORIZATION_WIDTH_IN_BITS == 0 && WFORM_WIDTH_IN_BITS > 0
#  ifdef dealii_vectorization_h
#    error "Include the headers of wform before those of deal.II."
#  endif
#  undef DEAL_II_VECTORIZATION_WIDTH_IN_BITS
#  define DEAL_II_VECTORIZATION_WIDTH_IN_BITS WFORM_WIDTH_IN_BITS
#  if WFORM_LANES != 1
//   The library holds no instantiations for our type, so we compile them ourselves.
#    define WFORM_WIDER_THAN_DEAL_II
#  endif
#endif

#include <wform/base/build_tag.h>

#include <deal.II/base/vectorization.h>

#include <algorithm>
#include <cstddef>
// clang-format on

/// For pointwise functions, which must melt into the loops that call them.
#define WFORM_INLINE [[gnu::always_inline]] inline

namespace wform
{
/// The number of doubles in a Simd.
constexpr unsigned int n_lanes = WFORM_N_LANES;

/// One double for each of n_lanes points, with the usual arithmetic.
using Simd = dealii::VectorizedArray<double, n_lanes>;

/// The number of SIMD values that hold `n` doubles.
constexpr std::size_t n_batches_for(const std::size_t n)
{
  return (n + n_lanes - 1) / n_lanes;
}

/// An array of SIMD values, seen as the doubles that it is made of.
inline double *as_doubles(Simd *values)
{
  return reinterpret_cast<double *>(values);
}

inline const double *as_doubles(const Simd *values)
{
  return reinterpret_cast<const double *>(values);
}

/// A copy. GCC takes a plain copy of a Simd for that of a struct, and then keeps the whole State or
/// Vector that it belongs to on the stack, where stores cost more than the arithmetic.
WFORM_INLINE Simd copy_of(const Simd &x)
{
  Simd copy;
  copy.data = x.data;
  return copy;
}

WFORM_INLINE double copy_of(const double x)
{
  return x;
}

/// Lane by lane, `a < b ? yes : no`. A NaN gives `no`.
template <class Number>
WFORM_INLINE Number if_less(const Number &a, const Number &b, const Number &yes, const Number &no)
{
  return dealii::compare_and_apply_mask<dealii::SIMDComparison::less_than>(a, b, yes, no);
}

/// Lane by lane, `a > 0 ? yes : no`. A NaN gives `no`.
template <class Number>
WFORM_INLINE Number if_positive(const Number &a, const Number &yes, const Number &no)
{
  return if_less(Number(0.), a, yes, no);
}

WFORM_INLINE bool any_positive(const double x)
{
  return x > 0;
}

/// Bit i is set if lane i is positive. A NaN is not.
WFORM_INLINE unsigned int positive_lanes(const Simd &x)
{
#if WFORM_N_LANES == 8
  return _mm512_cmp_pd_mask(x.data, _mm512_setzero_pd(), _CMP_GT_OQ);
#elif WFORM_N_LANES == 4
  return _mm256_movemask_pd(_mm256_cmp_pd(x.data, _mm256_setzero_pd(), _CMP_GT_OQ));
#else
  unsigned int bits = 0;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    bits |= static_cast<unsigned int>(x[lane] > 0) << lane;
  return bits;
#endif
}

WFORM_INLINE bool any_positive(const Simd &x)
{
  return positive_lanes(x) != 0;
}

WFORM_INLINE bool all_positive(const Simd &x)
{
  return positive_lanes(x) == (1U << n_lanes) - 1;
}

inline double largest_lane(const Simd &x)
{
  return *std::max_element(as_doubles(&x), as_doubles(&x) + n_lanes);
}

inline double sum_of_lanes(const Simd &x)
{
  double sum = 0;
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    sum += x[lane];
  return sum;
}

inline double smallest_lane(const Simd &x)
{
  return *std::min_element(as_doubles(&x), as_doubles(&x) + n_lanes);
}
} // namespace wform
