// From a section's samples to its unquantised parameters.
#pragma once

#include <span>

#include "analysis/pitch/speaker_range.h"
#include "analysis/sections/section.h"

namespace voxpack {

// Part of every cache key. Raise it with any change to what analyse_section() returns.
inline constexpr int kAnalysisVersion = 3;

// `given_pitch_hz` is by frame, 0 where unvoiced; if it is empty, the tracker finds the pitch.
SectionAnalysis analyse_section(const Section& section, const SectionAudio& audio, SpeakerRange range,
                                std::span<const float> given_pitch_hz);

}  // namespace voxpack
