#pragma once

// Keeps code from running against a library that was compiled differently.
//
// The version, the flavour of deal.II and the SIMD width all change the layout of objects, but not
// the names of virtual functions. So the library defines one symbol that is named after them, such
// as wform_0_1_0_release_with_4_simd_lanes, and each file that includes simd.h reads the symbol
// that is named after its own. If they differ, linking or loading fails.

#if !defined(WFORM_BUILD) || !defined(WFORM_LANES)
#error "Compile with the flags of the CMake target wform::wform."
#endif

#if WFORM_LANES > 0
#define WFORM_N_LANES WFORM_LANES
#elif DEAL_II_VECTORIZATION_WIDTH_IN_BITS == 512
#define WFORM_N_LANES 8
#elif DEAL_II_VECTORIZATION_WIDTH_IN_BITS == 256
#define WFORM_N_LANES 4
#elif DEAL_II_VECTORIZATION_WIDTH_IN_BITS == 128
#define WFORM_N_LANES 2
#else
#define WFORM_N_LANES 1
#endif

#define WFORM_JOIN_TAG(build, lanes) build##_with_##lanes##_simd_lanes
#define WFORM_EXPAND_TAG(build, lanes) WFORM_JOIN_TAG(build, lanes)
#define WFORM_BUILD_TAG WFORM_EXPAND_TAG(WFORM_BUILD, WFORM_N_LANES)

extern "C" [[gnu::visibility("default")]] bool WFORM_BUILD_TAG;

namespace wform
{
// Unlike a function, which may be looked up at its first call, data are looked up on loading.
[[gnu::used]] static const bool matches_the_library = WFORM_BUILD_TAG;
} // namespace wform
