#pragma once

// Logarithms and powers in all lanes at once. Those of deal.II call the C library lane by lane.

#include <wform/base/simd.h>

#include <cstdint>
#include <cstring>

namespace wform
{
/// The bits of the doubles in a Simd.
using SimdBits [[gnu::vector_size(sizeof(Simd))]] = std::uint64_t;

constexpr unsigned int mantissa_bits = 52;
constexpr std::uint64_t bits_of_one = std::uint64_t{1023} << mantissa_bits;

/// From this double on, the last bit counts units.
constexpr double whole_numbers = 0x1p52;

WFORM_INLINE SimdBits to_bits(const Simd &x)
{
  SimdBits bits;
  std::memcpy(&bits, &x.data, sizeof bits);
  return bits;
}

WFORM_INLINE Simd from_bits(const SimdBits &bits)
{
  Simd x;
  std::memcpy(&x.data, &bits, sizeof bits);
  return x;
}

/// For integers below 2^52.
WFORM_INLINE Simd from_integer(const SimdBits &n)
{
  return from_bits(n | to_bits(Simd(whole_numbers))) - whole_numbers;
}

/// The nearest integer, from 0 to 2^52.
WFORM_INLINE SimdBits to_integer(const Simd &x)
{
  return to_bits(x + whole_numbers) - to_bits(Simd(whole_numbers));
}

/// The nearest value from `least` to `most`. A NaN gives `least`.
WFORM_INLINE Simd within(const Simd &x, const Simd &least, const Simd &most)
{
  return if_less(least, x, if_less(x, most, x, most), least);
}

/// The natural logarithm of a positive, normal number, to 2 ulp.
WFORM_INLINE Simd simd_log(const Simd &x)
{
  // x = 2^k m with m between the roots of 1/2 and 2, and log m = 2 artanh((m - 1) / (m + 1)).
  const SimdBits biased =
      (to_bits(x) + (bits_of_one - to_bits(Simd(0.70710678118654752)))) >> mantissa_bits;
  const Simd m = from_bits(to_bits(x) + bits_of_one - (biased << mantissa_bits));
  const Simd s = (m - 1.) / (m + 1.);
  const Simd square = s * s;
  Simd series = 2. / 21;
#pragma GCC unroll 16
  for (int n = 19; n > 0; n -= 2)
    series = series * square + 2. / n;
  return (from_integer(biased) - 1023.) * 0.69314718055994531 + s * series;
}

/// e^x to 2 ulp, for |x| < 700. Beyond, it stays at the value that it has there.
WFORM_INLINE Simd simd_exp(const Simd &x)
{
  // x = k log 2 + r. The first part of log 2 is so short that its product with k is exact.
  const Simd bounded = within(x, -700., 700.);
  const SimdBits biased = to_integer(bounded * 1.4426950408889634 + 1023.);
  const Simd k = from_integer(biased) - 1023.;
  const Simd r = (bounded - k * 0x1.62e42fee00000p-1) - k * 0x1.a39ef35793c76p-33;
  double coefficient = 1. / 6227020800;
  Simd series = coefficient;
#pragma GCC unroll 16
  for (int n = 13; n > 0; --n)
    series = series * r + (coefficient *= n);
  return series * from_bits(biased << mantissa_bits);
}
} // namespace wform
