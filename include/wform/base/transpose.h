#pragma once

// Between SIMD values and runs of doubles, one for each lane.
//
// deal.II transposes four values at a time. For the rest it has gather and scatter instructions, of
// which one can cost more than those four.

#include <wform/base/simd.h>

#include <array>

namespace wform
{
/// Where the run of each lane starts.
using LaneOffsets = std::array<unsigned int, n_lanes>;

/// load_lanes() may read this many doubles beyond a run that is no longer than that.
constexpr unsigned int transpose_padding = 3;

WFORM_INLINE void load_lanes(const unsigned int n, const double *from, const LaneOffsets offsets,
                             Simd *to)
{
  const unsigned int whole = n_lanes < 4 ? n : n - n % 4;
  dealii::vectorized_load_and_transpose(whole, from, offsets.data(), to);
  if (whole == n)
    return;

  // The last four overlap those before them.
  if (n > 4) {
    dealii::vectorized_load_and_transpose(4, from + n - 4, offsets.data(), to + n - 4);
    return;
  }

  std::array<Simd, 4> rest;
  dealii::vectorized_load_and_transpose(4, from, offsets.data(), rest.data());
  to[0] = copy_of(rest[0]);
  if (n > 1)
    to[1] = copy_of(rest[1]);
  if (n > 2)
    to[2] = copy_of(rest[2]);
}

WFORM_INLINE void store_lanes(const unsigned int n, const Simd *from, const LaneOffsets offsets,
                              double *to)
{
  const unsigned int whole = n_lanes < 4 ? n : n - n % 4;
  dealii::vectorized_transpose_and_store(false, whole, from, offsets.data(), to);
  if (whole == n)
    return;

  // The last four overlap those before them.
  if (n > 4) {
    dealii::vectorized_transpose_and_store(false, 4, from + n - 4, offsets.data(), to + n - 4);
    return;
  }

  // Two values give each lane a pair of doubles.
#if WFORM_N_LANES == 4
  if (n > 1) {
    const __m256d even = _mm256_unpacklo_pd(from[0].data, from[1].data);
    const __m256d odd = _mm256_unpackhi_pd(from[0].data, from[1].data);
    _mm256_storeu2_m128d(to + offsets[2], to + offsets[0], even);
    _mm256_storeu2_m128d(to + offsets[3], to + offsets[1], odd);
  }
#elif WFORM_N_LANES == 8
  if (n > 1) {
    const auto store_pairs = [&](const __m512d pairs, const unsigned int first) {
      const __m512 bits = _mm512_castpd_ps(pairs);
      _mm_storeu_pd(to + offsets[first], _mm_castps_pd(_mm512_extractf32x4_ps(bits, 0)));
      _mm_storeu_pd(to + offsets[first + 2], _mm_castps_pd(_mm512_extractf32x4_ps(bits, 1)));
      _mm_storeu_pd(to + offsets[first + 4], _mm_castps_pd(_mm512_extractf32x4_ps(bits, 2)));
      _mm_storeu_pd(to + offsets[first + 6], _mm_castps_pd(_mm512_extractf32x4_ps(bits, 3)));
    };
    store_pairs(_mm512_unpacklo_pd(from[0].data, from[1].data), 0);
    store_pairs(_mm512_unpackhi_pd(from[0].data, from[1].data), 1);
  }
#endif
  for (unsigned int lane = 0; n % 2 == 1 && lane < n_lanes; ++lane)
    to[offsets[lane] + n - 1] = from[n - 1][lane];
}
} // namespace wform
