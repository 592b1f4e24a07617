// The cheapest path through the pitch candidates and an unvoiced state, by dynamic programming.
#pragma once

#include <vector>

#include "analysis/pitch/candidates.h"
#include "analysis/pitch/speaker_range.h"

namespace voxpack {

// One candidate per frame; all zero where the path is unvoiced.
std::vector<PitchCandidate> find_pitch_path(const PitchCandidates& found, SpeakerRange range);

}  // namespace voxpack
