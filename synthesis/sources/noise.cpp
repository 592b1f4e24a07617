#include "synthesis/sources/noise.h"

#include "synthesis/kernels/fast_math.h"
#include "synthesis/kernels/kernels.h"

namespace voxpack {

void noise_step(float* spectrum, uint32_t seed, float* overlap, float* out, int count) {
  for (int first = 0; first < count; first += 32) {
    const uint32_t signs = scramble(scramble(seed) + first);
    for (int i = 0; i < 32; ++i) {
      spectrum[first + i] = std::bit_cast<float>(std::bit_cast<uint32_t>(spectrum[first + i]) ^ ((signs >> i) << 31));
    }
  }
  dct4(spectrum, count);
  // Unfold about the step's middle with a sine window.
  const int half = count / 2;
  for (int i = 0; i < half; ++i) {
    const float turns = 0.125F + (static_cast<float>(i) + 0.5F) / static_cast<float>(4 * count);
    const float strong = fast_sine(turns);
    const float weak = fast_cosine(turns);
    const float older = overlap[half - 1 - i];
    out[half + i] = strong * spectrum[i] - weak * older;
    out[half - 1 - i] = weak * spectrum[i] + strong * older;
  }
  std::copy_n(spectrum + half, half, overlap);
}

}  // namespace voxpack
