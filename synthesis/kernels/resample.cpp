#include "codec/fixed_point.h"
#include "synthesis/kernels/kernels.h"
#include "synthesis/kernels/vectors.h"

namespace voxpack {
namespace {

constexpr int kTaps = 2 * kResampleReach;
constexpr int kPhases = 128;

// A windowed sinc of unit gain. The window gives up some treble for faint images of the bass, which in speech may be
// 70 dB louder.
alignas(32) constexpr auto kInterpolator = [] {
  std::array<std::array<float, kTaps>, kPhases> table{};
  for (int phase = 0; phase < kPhases; ++phase) {
    double sum = 0;
    std::array<double, kTaps> taps{};
    for (int tap = 0; tap < kTaps; ++tap) {
      const double x = tap - (kResampleReach - 1) - static_cast<double>(phase) / kPhases;
      const double sinc = x == 0 ? 1 : compile_time_cosine(x / 2 - 0.25) / (3.141592653589793 * x);
      sum += taps[tap] =
          sinc * (0.48 + 0.497 * compile_time_cosine(x / kTaps) + 0.023 * compile_time_cosine(2 * x / kTaps));
    }
    for (int tap = 0; tap < kTaps; ++tap) table[phase][tap] = static_cast<float>(taps[tap] / sum);
  }
  return table;
}();

template <int N>
VOXPACK_INLINE void resample_in_lanes(const float* source, float start, float rate, float chirp, float* out,
                                      int count) {
  for (int first = 0; first < count; first += N) {
    const Floats<N> time = counting_from<N>(first);
    std::array<int32_t, N> places;
    store(places.data(), convert_lanes<Ints<N>>((start + time * (rate + time * chirp)) * float{kPhases} + 0.5F));
    std::array<Floats<N>, N> products;
    VOXPACK_UNROLL
    for (int i = 0; i < N; ++i) {
      const auto place = static_cast<uint32_t>(places[i]);
      const float* near = source + place / kPhases - (kResampleReach - 1);
      const float* taps = kInterpolator[place % kPhases].data();
      products[i] = load<N>(near) * load<N>(taps);
      VOXPACK_UNROLL
      for (int tap = N; tap < kTaps; tap += N) products[i] += load<N>(near + tap) * load<N>(taps + tap);
    }
    store(out + first, sum_each<N>(products));
  }
}

}  // namespace

void resample(const float* source, float start, float rate, float chirp, float* out, int count, InstructionSet set) {
  with_lanes(set, [=](auto lanes) { resample_in_lanes<lanes()>(source, start, rate, chirp, out, count); });
}

}  // namespace voxpack
