#include "synthesis/sources/oscillators.h"

#include "synthesis/kernels/fast_math.h"
#include "synthesis/kernels/kernels.h"

namespace voxpack {

void add_harmonic_step(const HarmonicKnot& from, const HarmonicKnot& to, float* out, int count) {
  const int harmonics = std::max(from.count, to.count);
  if (harmonics == 0) return;
  const float first_rate = from.count > 0 ? from.turns_per_sample : to.turns_per_sample;
  const float last_rate = to.count > 0 ? to.turns_per_sample : from.turns_per_sample;
  const auto length = static_cast<float>(count);
  const auto carried = static_cast<uint32_t>(0.5F * (first_rate + last_rate) * length * (1 << 24)) << 8;

  constexpr float kTurn = 1.0F / 65536;
  std::array<float, kMaxHarmonics> start_real, start_imag, change_real, change_imag;
  for (int k = 0; k < harmonics; ++k) {
    const float first = k < from.count ? from.amplitudes[k] : 0;
    const float last = k < to.count ? to.amplitudes[k] : 0;
    const float first_phase = static_cast<float>(from.phases[k]) * kTurn;
    const float last_phase =
        static_cast<float>(static_cast<uint16_t>(to.phases[k] - ((k + 1) * carried >> 16))) * kTurn;
    start_real[k] = first * fast_cosine(first_phase);
    start_imag[k] = first * fast_sine(first_phase);
    change_real[k] = (last * fast_cosine(last_phase) - start_real[k]) / length;
    change_imag[k] = (last * fast_sine(last_phase) - start_imag[k]) / length;
  }
  add_harmonics({start_real.data(), start_imag.data(), change_real.data(), change_imag.data(), harmonics, first_rate,
                 0.5F * (last_rate - first_rate) / length},
                out, count);
}

}  // namespace voxpack
