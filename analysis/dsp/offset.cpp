#include "analysis/dsp/offset.h"

#include <algorithm>
#include <vector>

namespace voxpack {

// The offset is a running mean, taken twice so that speech leaves no ripple in it.
void remove_offset(std::span<float> samples, int rate_hz) {
  const auto reach = static_cast<size_t>(rate_hz / 20);
  std::vector<float> offset(samples.begin(), samples.end());
  std::vector<double> sums(samples.size() + 1);
  for (int pass = 0; pass < 2; ++pass) {
    for (size_t i = 0; i < offset.size(); ++i) sums[i + 1] = sums[i] + offset[i];
    for (size_t i = 0; i < offset.size(); ++i) {
      const size_t first = i - std::min(i, reach);
      const size_t end = std::min(i + reach + 1, offset.size());
      offset[i] = static_cast<float>(sums[end] - sums[first]) / static_cast<float>(static_cast<int>(end - first));
    }
  }
  for (size_t i = 0; i < samples.size(); ++i) samples[i] -= offset[i];
}

}  // namespace voxpack
