// Short polynomials for the few functions that synthesis needs. They keep libm out of the firmware, and vectorise.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace voxpack {

inline constexpr float kOctavesPerDb = 0.16609640F;  // of amplitude

// Unlike std::max and std::min, these turn a NaN into the limit, and compile to one instruction.
inline float at_least(float x, float limit) { return x > limit ? x : limit; }
inline float at_most(float x, float limit) { return x < limit ? x : limit; }

// Good to 1 part in 200,000, for x within +-126.
inline float exp2_in_range(float x) {
  const float shifted = x + 127.0F;
  const auto whole = static_cast<int32_t>(shifted);
  const float f = shifted - static_cast<float>(whole);
  const float mantissa = 1.0F + f * (0.69304484F + f * (0.24128022F + f * (0.05224239F + f * 0.01342671F)));
  return mantissa * std::bit_cast<float>(whole << 23);
}

// The argument is limited to +-100. GCC turns that into branches, so a loop that is to vectorise limits it beforehand.
inline float fast_exp2(float x) { return exp2_in_range(at_most(at_least(x, -100), 100)); }

inline float amplitude_of_db(float db) { return fast_exp2(db * kOctavesPerDb); }

// Good to 0.0001, for positive x.
inline float fast_log2(float x) {
  const auto bits = std::bit_cast<int32_t>(x);
  const float f = std::bit_cast<float>((bits & 0x7FFFFF) | 0x3F800000) - 1.0F;
  return static_cast<float>((bits >> 23) - 127) +
         f * (1.4387261F + f * (-0.6777892F + f * (0.3218893F - f * 0.0828262F)));
}

inline float square_root(float x) { return __builtin_sqrtf(x); }

// sin(2 pi turns) to 1e-6, for |turns| under 2^20.
inline float fast_sine(float turns) {
  const auto half_turns = static_cast<int32_t>(2 * turns + (turns < 0 ? -0.5F : 0.5F));
  const float x = turns - 0.5F * static_cast<float>(half_turns);
  const float square = x * x;
  const float sine =
      x * (6.2831853F + square * (-41.341675F + square * (81.602232F + square * (-76.574978F + square * 39.710918F))));
  return (half_turns & 1) != 0 ? -sine : sine;
}

inline float fast_cosine(float turns) { return fast_sine(turns + 0.25F); }

// A well-mixed function of a counter, so that noise depends on its place and not on what was played before.
constexpr uint32_t scramble(uint32_t x) {
  x = (x ^ (x >> 16)) * 0x9E3779B1U;
  x = (x ^ (x >> 15)) * 0x85EBCA77U;
  return x ^ (x >> 14);
}

}  // namespace voxpack
