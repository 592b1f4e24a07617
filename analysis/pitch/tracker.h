// The pitch tracker: correlation candidates, then the cheapest path through them. See docs/pitch.md.
#pragma once

#include <vector>

#include "analysis/dsp/signal.h"
#include "analysis/pitch/speaker_range.h"

namespace voxpack {

// Hz for each frame of the grid, 0 where unvoiced. The range is a preference, not a limit.
std::vector<float> track_pitch(Signal signal, FrameGrid grid, SpeakerRange range);

}  // namespace voxpack
