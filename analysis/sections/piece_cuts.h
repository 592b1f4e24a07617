// Cuts a section into the pieces that are modelled: each unit is one, unless it is long or its voicing breaks.
#pragma once

#include <span>
#include <vector>

#include "analysis/sections/section.h"

namespace voxpack {

// `pitch_hz` is by frame, 0 where unvoiced. Brief breaks in it are bridged, and voicing that starts or stops just
// beside a border is moved to it, so that afterwards it is non-zero in exactly the pieces' voiced frames.
std::vector<PieceLayout> cut_pieces(const Section& section, int rate_hz, std::span<float> pitch_hz);

}  // namespace voxpack
