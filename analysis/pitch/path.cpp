#include "analysis/pitch/path.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace voxpack {
namespace {

// Costs are in units of periodicity, for one frame of 5 ms.
constexpr float kVoicingThreshold = 0.4F;   // Low, since a missed voiced frame costs far more than a false one.
constexpr float kVoicingSwitchCost = 0.6F;  // Higher bridges rough frames, and loses very short vowels.
constexpr float kGlideOctaves = 0.03F;      // A step that a voice makes with ease.
constexpr float kJumpCost = 3;              // Per octave beyond that: octave errors against true breaks.
constexpr float kMultipleCost = 0.12F;      // For a multiple of a period that fits as well: halving against doubling.
constexpr float kMultipleReach = 0.25F;     // How much worse the shorter period may fit and still count.
constexpr float kOutOfRangeCost = 0.35F;    // Per octave outside the speaker's range: errors against rare extremes.
constexpr float kMostRangeCost = 0.3F;      // Leaves a clearly periodic frame voiced at any pitch.
constexpr float kQuietDb = 35;              // Further below the loudest frame, voicing needs more evidence,
constexpr float kQuietCostPerDb = 0.015F;   // by this much.
constexpr float kLoudDb = 25;               // Nearer to the loudest frame, a strong low band speaks for voicing,
constexpr float kLoudBonus = 0.15F;         // by up to this much.
constexpr int kEdgeFrames = 2;              // A loud run's first and last period have no neighbour to resemble.
constexpr double kPauseS = 0.12;            // The shortest stretch from which the background is measured.
constexpr float kPauseBelowPeakDb = 18;     // A louder background may be a sustained voice.
constexpr float kBackgroundMarginDb = 6;    // Hum against the last of a fading voice.
constexpr float kBackgroundCost = 0.7F;     // Outweighs perfect periodicity.
constexpr size_t kMostPathStates = 9;       // Per frame, with the unvoiced one.

struct PathState {
  PitchCandidate candidate;
  float octaves = 0;  // log2 of the pitch.
  float cost = 0;     // Of the frame alone at first, then of the best path that ends here.
  int previous = 0;
};

// The level that the quietest pause never exceeds. Digital silence is padding, and says nothing about the room.
float background_level_db(const PitchCandidates& found, float peak_db) {
  constexpr float kPaddingBelowPeakDb = 90;
  const auto width = static_cast<size_t>(kPauseS / found.grid.hop_s);
  float background_db = peak_db;
  for (size_t first = 0; first + width <= found.frames.size(); first += 2) {
    const auto [lowest, highest] =
        std::ranges::minmax_element(std::span(found.frames).subspan(first, width), {}, &CandidateFrame::level_db);
    if (lowest->level_db > peak_db - kPaddingBelowPeakDb) background_db = std::min(background_db, highest->level_db);
  }
  return background_db < peak_db - kPauseBelowPeakDb ? background_db : -std::numeric_limits<float>::infinity();
}

// What each frame's level says against voicing. This is what tells mains hum from a voice.
std::vector<float> level_costs(const PitchCandidates& found) {
  const float peak_db = std::ranges::max_element(found.frames, {}, &CandidateFrame::level_db)->level_db;
  const float background_db = background_level_db(found, peak_db);
  std::vector<float> costs;
  costs.reserve(found.frames.size());
  for (const CandidateFrame& frame : found.frames) {
    const float quiet = kQuietCostPerDb * std::max(0.0F, peak_db - kQuietDb - frame.level_db);
    const float buried = std::clamp(1 - (frame.level_db - background_db) / kBackgroundMarginDb, 0.0F, 1.0F);
    const float loud = std::clamp(2 * (frame.level_db - peak_db + kLoudDb) / kLoudDb, 0.0F, 1.0F);
    costs.push_back(std::max(quiet, kBackgroundCost * buried) - kLoudBonus * loud);
  }
  return costs;
}

// A signal with period T also has the periods 2T, 3T and so on, which must lose to it.
float multiple_cost(const PitchCandidate& candidate, std::span<const PitchCandidate> higher) {
  constexpr float kRatioTolerance = 0.06F;
  float likeness = 0;
  for (const PitchCandidate& other : higher) {
    const float ratio = other.hz / candidate.hz;
    const auto whole = static_cast<float>(std::lround(ratio));
    if (whole < 2) break;
    if (std::abs(ratio - whole) > kRatioTolerance * whole) continue;
    likeness = std::max(likeness, 1 + (other.periodicity - candidate.periodicity) / kMultipleReach);
  }
  return kMultipleCost * std::min(likeness, 1.0F);
}

// The unvoiced state, then the cheapest candidates.
std::vector<PathState> frame_states(std::span<const PitchCandidate> candidates, float level_cost, SpeakerRange range) {
  const float low = std::log2(range.low_hz);
  const float high = std::log2(range.high_hz);
  std::vector<PathState> states(1);
  states.reserve(candidates.size() + 1);
  for (size_t i = 0; i < candidates.size(); ++i) {
    const PitchCandidate& candidate = candidates[i];
    const float octaves = std::log2(candidate.hz);
    const float outside = std::max({0.0F, low - octaves, octaves - high});
    const float cost = kVoicingThreshold - candidate.periodicity + level_cost +
                       multiple_cost(candidate, candidates.first(i)) +
                       std::min(kMostRangeCost, kOutOfRangeCost * outside);
    states.push_back({candidate, octaves, cost});
  }
  if (states.size() > kMostPathStates) {
    std::ranges::stable_sort(states.begin() + 1, states.end(), {}, &PathState::cost);
    states.resize(kMostPathStates);
  }
  return states;
}

float transition_cost(const PathState& from, const PathState& to) {
  const bool was_voiced = from.candidate.hz > 0;
  if (was_voiced != (to.candidate.hz > 0)) return kVoicingSwitchCost;
  return was_voiced ? kJumpCost * std::max(0.0F, std::abs(to.octaves - from.octaves) - kGlideOctaves) : 0;
}

// Links each state to its best predecessor. Costs are kept relative to the unvoiced state, so they stay small.
void extend_paths(std::span<const PathState> before, std::span<PathState> states) {
  for (PathState& state : states) {
    float best = std::numeric_limits<float>::max();
    for (size_t i = 0; i < before.size(); ++i) {
      const float cost = before[i].cost - before[0].cost + transition_cost(before[i], state);
      if (cost < best) {
        best = cost;
        state.previous = static_cast<int>(i);
      }
    }
    state.cost += best;
  }
}

// Holds the pitch of each run for a few frames past both of its ends, while the signal is loud there.
void extend_runs(std::vector<PitchCandidate>& path, std::span<const float> level_cost) {
  for (int pass = 0; pass < kEdgeFrames; ++pass) {
    const std::vector<PitchCandidate> before = path;
    for (size_t frame = 1; frame + 1 < path.size(); ++frame) {
      if (before[frame].hz > 0 || level_cost[frame] >= 0) continue;
      path[frame].hz = before[frame + 1].hz > 0 ? before[frame + 1].hz : before[frame - 1].hz;
    }
  }
}

}  // namespace

std::vector<PitchCandidate> find_pitch_path(const PitchCandidates& found, SpeakerRange range) {
  if (found.frames.empty()) return {};
  const std::vector<float> level_cost = level_costs(found);
  std::vector<std::vector<PathState>> lattice(found.frames.size());
  for (size_t frame = 0; frame < lattice.size(); ++frame) {
    lattice[frame] = frame_states(found.frames[frame].candidates, level_cost[frame], range);
    if (frame > 0) extend_paths(lattice[frame - 1], lattice[frame]);
  }
  std::vector<PitchCandidate> path(lattice.size());
  auto state = std::ranges::min_element(lattice.back(), {}, &PathState::cost) - lattice.back().begin();
  for (size_t frame = lattice.size(); frame-- > 0;) {
    path[frame] = lattice[frame][state].candidate;
    state = lattice[frame][state].previous;
  }
  extend_runs(path, level_cost);
  return path;
}

}  // namespace voxpack
