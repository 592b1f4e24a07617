#include "analysis/pitch/speaker_range.h"

#include <algorithm>
#include <cmath>

#include "analysis/pitch/candidates.h"
#include "analysis/pitch/path.h"

namespace voxpack {
namespace {

constexpr float kSurveyPeriodicity = 0.75F;  // Higher leaves out more errors, and more of a rough voice.
constexpr size_t kFewestSurveyed = 20;       // A tenth of a second.
constexpr double kRangeTail = 0.03;          // The share at each end that may be the survey's own errors.
constexpr float kRangeMargin = 1.12F;        // Two semitones, for the tails that were cut off.

float round_to_semitone(float hz) { return 440 * std::exp2(std::round(12 * std::log2(hz / 440)) / 12); }

}  // namespace

std::vector<float> survey_pitch(Signal signal) {
  if (signal.samples.empty()) return {};
  const double length_s = static_cast<double>(signal.samples.size()) / signal.rate_hz;
  std::vector<float> surveyed_hz;
  for (const PitchCandidate& chosen : find_pitch_path(find_pitch_candidates(signal, 0, length_s), SpeakerRange{})) {
    if (chosen.periodicity >= kSurveyPeriodicity) surveyed_hz.push_back(chosen.hz);
  }
  return surveyed_hz;
}

SpeakerRange learn_speaker_range(std::span<const float> surveyed_hz) {
  std::vector<float> sorted(surveyed_hz.begin(), surveyed_hz.end());
  std::erase_if(sorted, [](float hz) { return !std::isfinite(hz) || hz <= 0; });
  if (sorted.size() < kFewestSurveyed) return {};
  std::ranges::sort(sorted);
  const auto quantile = [&](double share) {
    return sorted[static_cast<size_t>(share * static_cast<double>(sorted.size()))];
  };
  return {round_to_semitone(quantile(kRangeTail) / kRangeMargin), round_to_semitone(quantile(0.5)),
          round_to_semitone(quantile(1 - kRangeTail) * kRangeMargin)};
}

}  // namespace voxpack
