// What a frame's level says about voicing. Periodicity alone misses a voice's onsets and takes mains hum for a voice.
#pragma once

#include <vector>

#include "analysis/pitch/candidates.h"

namespace voxpack {

// For each frame, a cost of voicing in units of periodicity: negative near the level of the voice, positive far
// below it or at the level of the pauses. Only differences of level count.
std::vector<float> voicing_level_costs(const PitchCandidates& found);

}  // namespace voxpack
