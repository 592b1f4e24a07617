// Shaped noise: an inverse MDCT of the wanted amplitudes with random signs. Every step has fresh signs, so stretched
// noise never repeats, and its short-time spectrum wanders less than filtered Gaussian noise does.
#pragma once

#include <cstdint>

namespace voxpack {

// Writes the `count` samples that lead up to a knot; `count` is a power of two from 64. `spectrum` holds that knot's
// amplitudes at (i + 1/2) / count of the Nyquist frequency, where 1 gives unit variance, and is destroyed.
// `overlap` holds count / 2 values from one call to the next.
void noise_step(float* spectrum, uint32_t seed, float* overlap, float* out, int count);
// The same for the first knot, which has no samples before it.
void start_noise(float* spectrum, uint32_t seed, float* overlap, int count);

}  // namespace voxpack
