#include "synthesis/sources/oscillators.h"

#include <algorithm>

#include "synthesis/kernels/vectors.h"

namespace voxpack {
namespace {

// The refinement layer silences the harmonics that it replaces.
int sounding_count(const HarmonicKnot& knot) {
  int count = knot.count;
  while (count > 0 && knot.amplitudes[count - 1] == 0) --count;
  return count;
}

// The complex amplitudes of N harmonics from entry k on, turned back by `carried` (in 2^-32 turn of the fundamental).
template <int N>
VOXPACK_INLINE Complex<N> complex_amplitudes(const HarmonicKnot& knot, int k, uint32_t carried) {
  const Floats<N> entries = counting_from<N>(k);
  const auto phases = convert_lanes<Floats<N>>(load_widened<N>(&knot.phases[k]));
  const Complex<N> z = phasor<N>(phases * 0x1p-16F + (entries + 1) * (static_cast<float>(0U - carried) * 0x1p-32F));
  const Floats<N> amplitudes = entries < static_cast<float>(knot.count) ? load<N>(&knot.amplitudes[k]) : Floats<N>{};
  return {amplitudes * z.real, amplitudes * z.imag};
}

template <int N>
VOXPACK_INLINE void fill_ramp(const HarmonicKnot& from, const HarmonicKnot& to, uint32_t carried, float per_sample,
                              HarmonicRamp& ramp) {
  int k = 0;
  for (; k < ramp.harmonics; k += N) {
    const Complex<N> first = complex_amplitudes<N>(from, k, 0);
    const Complex<N> last = complex_amplitudes<N>(to, k, carried);
    store(&ramp.start_real[k], first.real);
    store(&ramp.start_imag[k], first.imag);
    store(&ramp.change_real[k], (last.real - first.real) * per_sample);
    store(&ramp.change_imag[k], (last.imag - first.imag) * per_sample);
  }
  for (auto* row : {&ramp.start_real, &ramp.start_imag, &ramp.change_real, &ramp.change_imag}) {
    VOXPACK_UNROLL
    for (int i = 0; i < kRampPadding; i += N) store(&(*row)[k + i], Floats<N>{});
  }
}

}  // namespace

void add_harmonic_step(const HarmonicKnot& from, const HarmonicKnot& to, float* out, int count) {
  const int harmonics = std::max(sounding_count(from), sounding_count(to));
  if (harmonics == 0) return;
  const float first_rate = from.count > 0 ? from.turns_per_sample : to.turns_per_sample;
  const float last_rate = to.count > 0 ? to.turns_per_sample : from.turns_per_sample;
  const auto length = static_cast<float>(count);
  const auto carried = static_cast<uint32_t>(0.5F * (first_rate + last_rate) * length * (1 << 24)) << 8;

  HarmonicRamp ramp;
  ramp.harmonics = harmonics;
  ramp.rate = first_rate;
  ramp.chirp = 0.5F * (last_rate - first_rate) / length;
  with_lanes(best_instruction_set(), [&](auto lanes) { fill_ramp<lanes()>(from, to, carried, 1 / length, ramp); });
  add_harmonics(ramp, out, count);
}

}  // namespace voxpack
