#include "analysis/pitch/refine.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "analysis/dsp/fft.h"
#include "analysis/pitch/contour.h"

namespace voxpack {
namespace {

constexpr double kRefineRateHz = 4000;
constexpr float kRefineBandHz = 1000;        // Higher harmonics are more exact, but more often noise.
constexpr int kRefinePeriods = 3;            // A Hann window of whole periods keeps the harmonics apart.
constexpr int kRefineStepsPerPeriod = 2;     // Corrections measured in each period.
constexpr int kRefinePasses = 2;             // The second works on a straighter time axis.
constexpr float kLargestRefineStep = 0.05F;  // Of the pitch, in one pass: reach against harm in noisy frames.
constexpr double kPitchSmoothingS = 0.008;   // Half the shortest average: jitter, which costs bits, against detail.

// Measures the relative pitch error in windows of a warped run. With X and D the transforms under the window and
// under its derivative, integration by parts gives Im(b_k / a_k) = -Im(D_k / X_k).
class PitchErrorMeter {
 public:
  explicit PitchErrorMeter(int period_samples)
      : plain_(kRefinePeriods * period_samples), sloped_(plain_.size()), window_(plain_.size()), slope_(plain_.size()) {
    for (int n = 0; n < plain_.size(); ++n) {
      const float angle = 2 * std::numbers::pi_v<float> * n / plain_.size();
      window_[n] = 1 - std::cos(angle);
      slope_[n] = std::sin(angle) / kRefinePeriods;  // Per radian of the fundamental.
    }
  }

  float measure(const float* samples, float pitch_hz) {
    for (int n = 0; n < plain_.size(); ++n) {
      plain_.samples()[n] = window_[n] * samples[n];
      sloped_.samples()[n] = slope_[n] * samples[n];
    }
    plain_.forward();
    sloped_.forward();
    const int harmonics =
        std::min(std::max(1, static_cast<int>(kRefineBandHz / pitch_hz)), plain_.size() / (2 * kRefinePeriods) - 1);
    float sum = 0;
    float total_weight = 1e-20F;
    for (int k = 1; k <= harmonics; ++k) {
      const std::complex<float> value = plain_.bins()[k * kRefinePeriods];
      const float power = std::norm(value) + 1e-20F;
      const float error = -std::imag(sloped_.bins()[k * kRefinePeriods] * std::conj(value)) / power;
      const float weight = std::sqrt(power) * k;
      sum += weight * std::clamp(error, -0.5F, 0.5F) / k;
      total_weight += weight;
    }
    return std::clamp(sum / total_weight, -kLargestRefineStep, kLargestRefineStep);
  }

 private:
  RealFft plain_;
  RealFft sloped_;
  std::vector<float> window_;
  std::vector<float> slope_;
};

// A triangular average that reaches at least so many periods to each side. It narrows at the ends, to keep a slope.
void smooth_pitch(std::span<float> pitch_hz, double hop_s, double periods) {
  const std::vector<float> rough(pitch_hz.begin(), pitch_hz.end());
  const int count = static_cast<int>(rough.size());
  for (int frame = 0; frame < count; ++frame) {
    const auto reach = static_cast<float>(std::max(kPitchSmoothingS, periods / rough[frame]) / hop_s);
    const int side = std::min({static_cast<int>(reach), frame, count - 1 - frame});
    float sum = 0;
    float total_weight = 0;
    for (int i = -side; i <= side; ++i) {
      const float weight = reach - static_cast<float>(std::abs(i));
      sum += weight * rough[frame + i];
      total_weight += weight;
    }
    pitch_hz[frame] = sum / total_weight;
  }
}

// `pitch_hz` is the memory that the run views.
void refine_run(const Band& band, const VoicedRun& run, std::span<float> pitch_hz) {
  // The meter sees only the mean error in its window, so shorter wiggles are smoothed away first.
  smooth_pitch(pitch_hz, run.grid.hop_s, 1);
  const WarpedRun warped = warp_run(band, run, kRefinePeriods / 2.0);
  PitchErrorMeter meter(warped.period_samples);
  std::vector<float> errors(static_cast<size_t>(std::ceil(warped.frame_cycle.back() * kRefineStepsPerPeriod)) + 1);
  int frame = 0;
  for (size_t step = 0; step < errors.size(); ++step) {
    const double cycle = static_cast<double>(step) / kRefineStepsPerPeriod;
    while (frame + 1 < run.grid.count && warped.frame_cycle[frame] < cycle) ++frame;
    errors[step] =
        meter.measure(&warped.samples[step * warped.period_samples / kRefineStepsPerPeriod], pitch_hz[frame]);
  }
  for (int i = 0; i < run.grid.count; ++i) {
    pitch_hz[i] *= 1 + value_between(errors, warped.frame_cycle[i] * kRefineStepsPerPeriod);
  }
}

}  // namespace

void refine_pitch(Signal signal, FrameGrid grid, std::span<float> pitch_hz) {
  const std::vector<VoicedRun> runs = find_voiced_runs(grid, pitch_hz);
  if (runs.empty() || signal.samples.empty()) return;
  const Band band = extract_band_around(signal, grid, kRefineRateHz);
  for (const VoicedRun& run : runs) {
    const std::span<float> run_hz = pitch_hz.subspan(run.first_frame, run.grid.count);
    for (int pass = 0; pass < kRefinePasses; ++pass) refine_run(band, run, run_hz);
    smooth_pitch(run_hz, grid.hop_s, 0);
  }
}

}  // namespace voxpack
