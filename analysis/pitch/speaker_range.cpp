#include "analysis/pitch/speaker_range.h"

#include <algorithm>
#include <cmath>

#include "analysis/pitch/candidates.h"
#include "analysis/pitch/path.h"

namespace voxpack {
namespace {

constexpr float kSurveyUsualHz = 70;    // Windows long enough for a deep voice: sure values matter more than onsets.
constexpr size_t kFewestSurveyed = 20;  // A tenth of a second.
constexpr double kRangeTail = 0.03;     // The share at each end that may be the survey's own errors.
constexpr float kRangeMargin = 1.12F;   // Two semitones, for the tails that were cut off.
constexpr float kQuartileReach = 1.5F;  // Less than an octave, so that many octave errors cannot widen the range.

float round_to_semitone(float hz) { return 440 * std::exp2(std::round(12 * std::log2(hz / 440)) / 12); }

}  // namespace

std::vector<float> survey_pitch(Signal signal) {
  if (signal.samples.empty()) return {};
  const double length_s = static_cast<double>(signal.samples.size()) / signal.rate_hz;
  std::vector<float> surveyed_hz;
  const PitchCandidates found = find_pitch_candidates(signal, 0, length_s, kSurveyUsualHz);
  for (const PitchCandidate& chosen : find_pitch_path(found, SpeakerRange{})) {
    if (chosen.periodicity >= kClearPeriodicity) surveyed_hz.push_back(chosen.hz);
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
  const float low_hz = std::max(quantile(kRangeTail) / kRangeMargin, quantile(0.25) / kQuartileReach);
  const float high_hz = std::min(quantile(1 - kRangeTail) * kRangeMargin, quantile(0.75) * kQuartileReach);
  return {round_to_semitone(low_hz), round_to_semitone(quantile(0.5)), round_to_semitone(high_hz)};
}

}  // namespace voxpack
