#include "analysis/pitch/cutoff.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <numbers>

#include "analysis/dsp/fft.h"
#include "analysis/pitch/contour.h"

namespace voxpack {
namespace {

constexpr double kCutoffRateHz = 20000;
constexpr float kCutoffStepHz = 125;
constexpr int kCutoffSteps = 64;  // Up to 8 kHz, above which speech has no harmonics worth their cost.
constexpr int kCutoffPeriods = 4;
// Noise scores 0 on average and a clean harmonic 1. Lower gives a higher cut-off: buzz against hoarseness.
constexpr float kHarmonicThreshold = 0.2F;
// A move of the cut-off by some band costs as much as a score wrong by 1 in that band for this long.
constexpr float kCutoffInertiaS = 0.007F;

using StepValues = std::array<float, kCutoffSteps + 1>;

// One period of a run, and what it gains from each cut-off.
struct PeriodScore {
  float pitch_hz = 0;
  StepValues gain{};
};

// The cumulative score: the sum of (harmonicity - threshold) over the steps below each cut-off.
StepValues cumulative_harmonicity(std::span<const std::complex<float>> bins, float pitch_hz, int steps) {
  const int in_spectrum = static_cast<int>(bins.size()) / kCutoffPeriods - 1;
  const int highest = std::max(1, std::min(static_cast<int>(steps * kCutoffStepHz / pitch_hz - 0.5F), in_spectrum));
  std::vector<float> harmonicity(highest);
  for (int k = 1; k <= highest; ++k) {
    const int bin = k * kCutoffPeriods;
    const float peak = std::norm(bins[bin]);
    const float valley =
        std::sqrt(std::norm(bins[bin - kCutoffPeriods / 2]) * std::norm(bins[bin + kCutoffPeriods / 2]));
    harmonicity[k - 1] = (peak - valley) / (peak + valley + 1e-12F);
  }
  StepValues gain{};
  for (int step = 0; step < steps; ++step) {
    const float score = value_between(harmonicity, (step + 0.5F) * kCutoffStepHz / pitch_hz - 1);
    gain[step + 1] = gain[step] + score - kHarmonicThreshold;
  }
  return gain;
}

std::vector<PeriodScore> score_periods(const WarpedRun& warped, const VoicedRun& run, int steps) {
  RealFft fft(kCutoffPeriods * warped.period_samples);
  std::vector<float> window(fft.size());
  for (int n = 0; n < fft.size(); ++n) window[n] = 1 - std::cos(2 * std::numbers::pi_v<float> * n / fft.size());
  std::vector<PeriodScore> periods(static_cast<size_t>(std::ceil(warped.frame_cycle.back())) + 1);
  int frame = 0;
  for (size_t period = 0; period < periods.size(); ++period) {
    while (frame + 1 < run.grid.count && warped.frame_cycle[frame] < static_cast<double>(period)) ++frame;
    const float* samples = &warped.samples[period * warped.period_samples];
    std::ranges::transform(window, std::span(samples, window.size()), fft.samples().begin(), std::multiplies());
    fft.forward();
    periods[period] = {run.pitch_hz[frame], cumulative_harmonicity(fft.bins(), run.pitch_hz[frame], steps)};
  }
  return periods;
}

// The cut-off in Hz for each period that maximises the gain over time less the cost of moving.
std::vector<float> best_cutoff_path(std::span<const PeriodScore> periods, int steps) {
  std::vector<std::array<uint8_t, kCutoffSteps + 1>> came_from(periods.size());
  StepValues total{};
  for (size_t period = 0; period < periods.size(); ++period) {
    auto& from = came_from[period];
    for (int step = 0; step <= steps; ++step) from[step] = static_cast<uint8_t>(step);
    // The cost is linear in the distance, so a sweep up and a sweep down find every best predecessor.
    const auto relax = [&](int step, int neighbour) {
      if (total[neighbour] - kCutoffInertiaS <= total[step]) return;
      total[step] = total[neighbour] - kCutoffInertiaS;
      from[step] = from[neighbour];
    };
    for (int step = 1; step <= steps; ++step) relax(step, step - 1);
    for (int step = steps - 1; step >= 0; --step) relax(step, step + 1);
    const float base = total[0];
    const float period_s = 1 / periods[period].pitch_hz;
    for (int step = 0; step <= steps; ++step) total[step] += periods[period].gain[step] * period_s - base;
  }
  std::vector<float> cutoff_hz(periods.size());
  auto step = std::max_element(total.begin(), total.begin() + steps + 1) - total.begin();
  for (size_t period = periods.size(); period-- > 0;) {
    cutoff_hz[period] = static_cast<float>(step) * kCutoffStepHz;
    step = came_from[period][step];
  }
  return cutoff_hz;
}

}  // namespace

std::vector<float> estimate_cutoff(Signal signal, FrameGrid grid, std::span<const float> pitch_hz) {
  std::vector<float> cutoff_hz(std::max(grid.count, 0));
  const std::vector<VoicedRun> runs = find_voiced_runs(grid, pitch_hz);
  if (runs.empty()) return cutoff_hz;
  const Band band = extract_band_around(signal, grid, kCutoffRateHz);
  const int steps = std::min(kCutoffSteps, static_cast<int>(band.rate_hz / (2 * kCutoffStepHz)));
  for (const VoicedRun& run : runs) {
    const WarpedRun warped = warp_run(band, run, kCutoffPeriods / 2.0);
    const std::vector<float> path_hz = best_cutoff_path(score_periods(warped, run, steps), steps);
    for (int i = 0; i < run.grid.count; ++i) {
      cutoff_hz[run.first_frame + i] = std::max(value_between(path_hz, warped.frame_cycle[i]), 1.5F * run.pitch_hz[i]);
    }
  }
  return cutoff_hz;
}

}  // namespace voxpack
