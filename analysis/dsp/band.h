// The low band of a signal at a reduced sample rate, for analyses that need no more.
#pragma once

#include <span>
#include <vector>

#include "analysis/dsp/signal.h"

namespace voxpack {

// Sample n lies at first_s + n / rate_hz on the time axis of the signal that it came from.
struct Band {
  std::vector<float> samples;
  double first_s = 0;
  double rate_hz = 0;

  [[nodiscard]] int size() const { return static_cast<int>(samples.size()); }
  [[nodiscard]] double time_s(double index) const { return first_s + index / rate_hz; }
  [[nodiscard]] double index_at(double time_s) const { return (time_s - first_s) * rate_hz; }
};

// Covers [from_s, to_s] at the lowest rate of at least min_rate_hz that divides the signal's own (or at the signal's
// rate, if that is lower). The filter has no delay and is flat to 0.38 of the new rate. The mean is removed and the
// peak scaled to 1, so that what follows depends on neither offset nor level.
Band extract_band(Signal signal, double from_s, double to_s, double min_rate_hz);

// Second-order Butterworth filters, run forwards and then backwards: 24 dB per octave and no delay.
void zero_phase_low_pass(Band& band, double corner_hz);
void zero_phase_high_pass(Band& band, double corner_hz);

// The band-limited value between samples; zero near and beyond the ends.
float interpolate_band(const Band& band, double time_s);

// Sum of a[i] b[i] in an order that the compiler can vectorise, and that is the same on every processor.
inline float ordered_dot_product(const float* a, const float* b, int count) {
  float lanes[4] = {};
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    for (int lane = 0; lane < 4; ++lane) lanes[lane] += a[i + lane] * b[i + lane];
  }
  float sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
  for (; i < count; ++i) sum += a[i] * b[i];
  return sum;
}

}  // namespace voxpack
