#include "analysis/pitch/level_cost.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace voxpack {
namespace {

constexpr float kLoudDb = 32;                // Within this of the voice's peak, a strong low band speaks for voicing,
constexpr float kLoudBonus = 0.15F;          // by up to this much: missed onsets against voiced bursts.
constexpr float kQuietDb = 40;               // Further below the peak, voicing needs more evidence,
constexpr float kQuietCostPerDb = 0.015F;    // by this much: fading tails against bits spent on pauses.
constexpr size_t kShortestVoiceFrames = 8;   // Noise is not clearly periodic for this long.
constexpr size_t kPauseFrames = 24;          // The shortest stretch from which the background is measured.
constexpr float kPauseBelowPeakDb = 15;      // A louder background may be a sustained voice.
constexpr float kSurePauseBelowPeakDb = 35;  // A fainter one is no voice, even if it has a pitch of its own.
constexpr float kPaddingBelowPeakDb = 90;    // Digital silence says nothing about the room.
constexpr float kBackgroundMarginDb = 6;     // The background against the last of a fading voice.
constexpr float kDoubtfulBackgroundCost = 0.25F;  // Leaves a clear voice voiced, in case the stretch was no pause.
constexpr float kSureBackgroundCost = 0.7F;       // Outweighs perfect periodicity.

struct Background {
  float level_db = 0;
  float cost = 0;  // Of voicing at that level.
};

bool is_clearly_periodic(const CandidateFrame& frame) {
  return std::ranges::any_of(frame.candidates,
                             [](const PitchCandidate& peak) { return peak.periodicity >= kClearPeriodicity; });
}

// Hum repeats with the mains, whichever of its harmonics are strong.
bool repeats_with_mains(const CandidateFrame& frame) {
  return std::ranges::any_of(frame.candidates, [](const PitchCandidate& peak) {
    return peak.periodicity > 0.5F && (std::abs(peak.hz - 50) < 0.75F || std::abs(peak.hz - 60) < 0.9F);
  });
}

// The loudest level within a clearly periodic stretch, which a click cannot raise. Minus infinity for a whisper.
float voice_peak_db(std::span<const CandidateFrame> frames) {
  float peak_db = -std::numeric_limits<float>::infinity();
  size_t length = 0;
  for (size_t frame = 0; frame < frames.size(); ++frame) {
    length = is_clearly_periodic(frames[frame]) ? length + 1 : 0;
    if (length < kShortestVoiceFrames) continue;
    peak_db = std::max(peak_db, frames[frame - kShortestVoiceFrames / 2].level_db);
  }
  return peak_db;
}

// The level that the quietest pause never exceeds. Without a pause, the cost is 0.
Background find_background(std::span<const CandidateFrame> frames, float peak_db) {
  Background background{peak_db - kPauseBelowPeakDb, 0};
  for (size_t first = 0; first + kPauseFrames <= frames.size(); first += 2) {
    const std::span<const CandidateFrame> stretch = frames.subspan(first, kPauseFrames);
    const auto [lowest, highest] = std::ranges::minmax_element(stretch, {}, &CandidateFrame::level_db);
    if (lowest->level_db < peak_db - kPaddingBelowPeakDb || highest->level_db >= background.level_db) continue;
    const bool hums = 2 * std::ranges::count_if(stretch, repeats_with_mains) > std::ssize(stretch);
    const bool surely_pause = hums || highest->level_db < peak_db - kSurePauseBelowPeakDb;
    background = {highest->level_db, surely_pause ? kSureBackgroundCost : kDoubtfulBackgroundCost};
  }
  return background;
}

}  // namespace

std::vector<float> voicing_level_costs(const PitchCandidates& found) {
  if (found.frames.empty()) return {};
  const float loudest_db = std::ranges::max_element(found.frames, {}, &CandidateFrame::level_db)->level_db;
  const float voice_db = voice_peak_db(found.frames);
  // A periodic stretch far below everything else is the hum behind a whisper, not the voice.
  const bool has_voice = voice_db > loudest_db - kPauseBelowPeakDb;
  const float peak_db = has_voice ? voice_db : loudest_db;
  const Background background = find_background(found.frames, peak_db);
  std::vector<float> costs;
  costs.reserve(found.frames.size());
  for (const CandidateFrame& frame : found.frames) {
    const float below_db = peak_db - frame.level_db;
    const float quiet = kQuietCostPerDb * std::max(0.0F, below_db - kQuietDb);
    const float above_background = std::clamp((frame.level_db - background.level_db) / kBackgroundMarginDb, 0.0F, 1.0F);
    const float buried = background.cost * (1 - above_background);
    const float loud = has_voice && buried == 0 ? std::clamp(2 * (1 - below_db / kLoudDb), 0.0F, 1.0F) : 0;
    costs.push_back(std::max(quiet, buried) - kLoudBonus * loud);
  }
  return costs;
}

}  // namespace voxpack
