#include "analysis/pitch/contour.h"

#include <bit>
#include <cmath>

namespace voxpack {

std::vector<VoicedRun> find_voiced_runs(FrameGrid grid, std::span<const float> pitch_hz) {
  const int count = std::min(grid.count, static_cast<int>(pitch_hz.size()));
  // No voice lies outside these bounds, and a stray value in a pitch file must not size a buffer.
  const auto voiced = [&](int frame) { return pitch_hz[frame] >= 20 && pitch_hz[frame] <= 2000; };
  std::vector<VoicedRun> runs;
  for (int first = 0, end = 1; first < count; first = end++) {
    if (!voiced(first)) continue;
    while (end < count && voiced(end) && !is_pitch_break(pitch_hz[end - 1], pitch_hz[end])) ++end;
    runs.push_back({first, {grid.time_s(first), grid.hop_s, end - first}, pitch_hz.subspan(first, end - first)});
  }
  return runs;
}

float value_between(std::span<const float> values, double index) {
  if (index <= 0) return values.front();
  const auto left = static_cast<size_t>(index);
  if (left + 1 >= values.size()) return values.back();
  return values[left] + static_cast<float>(index - static_cast<double>(left)) * (values[left + 1] - values[left]);
}

WarpedRun warp_run(const Band& band, const VoicedRun& run, double margin_periods) {
  const std::span<const float> hz = run.pitch_hz;
  WarpedRun warped;
  warped.period_samples =
      static_cast<int>(std::bit_ceil(static_cast<unsigned>(band.rate_hz / std::ranges::min(hz)) + 4));
  std::vector<double>& cycle = warped.frame_cycle;
  cycle.resize(hz.size());
  for (size_t i = 1; i < hz.size(); ++i) cycle[i] = cycle[i - 1] + 0.5 * (hz[i - 1] + hz[i]) * run.grid.hop_s;

  const auto count = static_cast<size_t>((std::ceil(cycle.back()) + 2 * margin_periods) * warped.period_samples);
  warped.samples.resize(count);
  const double step = 1.0 / warped.period_samples;
  int frame = 0;
  for (size_t n = 0; n < count; ++n) {
    const double target = static_cast<double>(n) * step - margin_periods;
    while (frame + 1 < run.grid.count && cycle[frame + 1] <= target) ++frame;
    // Solves f t + slope t^2 / 2 = rest for the time t after the frame. The pitch is held outside the run.
    const double rest = target - cycle[frame];
    const double f = hz[frame];
    const double slope = rest > 0 && frame + 1 < run.grid.count ? (hz[frame + 1] - f) / run.grid.hop_s : 0;
    const double after_s = 2 * rest / (f + std::sqrt(f * f + 2 * slope * rest));
    warped.samples[n] = interpolate_band(band, run.grid.time_s(frame) + after_s);
  }
  return warped;
}

Band extract_band_around(Signal signal, FrameGrid grid, double min_rate_hz) {
  constexpr double kMarginS = 0.08;  // Four periods of the lowest voice.
  return extract_band(signal, grid.first_s - kMarginS, grid.time_s(grid.count) + kMarginS, min_rate_hz);
}

}  // namespace voxpack
