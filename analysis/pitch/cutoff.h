// The voicing cut-off: the frequency that parts harmonics below from noise above.
// On the pitch-warped time axis, a window of four periods shows a periodic signal at its harmonics and nothing
// halfway between them, where noise is as strong as anywhere. The contrast scores each harmonic, and dynamic
// programming finds the smooth contour with the most harmonic score below it (after Erro et al., section IV).
#pragma once

#include <span>
#include <vector>

#include "analysis/dsp/signal.h"

namespace voxpack {

// Hz for each frame: 0 where unvoiced, and otherwise from 1.5 times the pitch to 8 kHz or half the sample rate.
std::vector<float> estimate_cutoff(Signal signal, FrameGrid grid, std::span<const float> pitch_hz);

}  // namespace voxpack
