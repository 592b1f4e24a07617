#include "analysis/pitch/tracker.h"

#include <algorithm>
#include <cmath>

#include "analysis/pitch/candidates.h"
#include "analysis/pitch/contour.h"
#include "analysis/pitch/path.h"

namespace voxpack {

std::vector<float> track_pitch(Signal signal, FrameGrid grid, SpeakerRange range) {
  std::vector<float> pitch_hz(std::max(grid.count, 0));
  if (pitch_hz.empty() || signal.samples.empty()) return pitch_hz;
  const PitchCandidates found =
      find_pitch_candidates(signal, grid.first_s, grid.time_s(grid.count - 1), range.median_hz);
  const std::vector<PitchCandidate> path = find_pitch_path(found, range);
  for (int frame = 0; frame < grid.count; ++frame) {
    const double position = (grid.time_s(frame) - found.grid.first_s) / found.grid.hop_s;
    const int left = std::clamp(static_cast<int>(position), 0, found.grid.count - 2);
    const auto share = static_cast<float>(position - left);
    const float before = path[left].hz;
    const float after = path[left + 1].hz;
    if (before == 0 || after == 0) {
      pitch_hz[frame] = std::max(before, after);  // In doubt, voiced.
    } else if (is_pitch_break(before, after)) {
      pitch_hz[frame] = share < 0.5F ? before : after;
    } else {
      pitch_hz[frame] = std::lerp(before, after, share);
    }
  }
  return pitch_hz;
}

}  // namespace voxpack
