// The bank of harmonic oscillators. It runs from knot to knot: the pitch moves linearly, and so does each harmonic's
// complex amplitude, which meets the next knot's phase whatever that is.
#pragma once

#include <array>
#include <cstdint>

#include "synthesis/kernels/kernels.h"

namespace voxpack {

// In 2^-16 turn. Entry k - 1 is for harmonic k.
using HarmonicPhases = std::array<uint16_t, kMaxHarmonics>;

// At one instant, harmonic k is amplitudes[k - 1] cos(phases[k - 1]).
struct HarmonicKnot {
  int count = 0;
  float turns_per_sample = 0;  // the pitch over the sample rate
  std::array<float, kMaxHarmonics> amplitudes{};
  HarmonicPhases phases{};
};

// Adds the samples from one knot up to, but not including, the next. `count` is a multiple of 16.
void add_harmonic_step(const HarmonicKnot& from, const HarmonicKnot& to, float* out, int count);

}  // namespace voxpack
