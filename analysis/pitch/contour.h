// A pitch contour's voiced runs, and the time axis on which a run's pitch is constant.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "analysis/dsp/band.h"
#include "analysis/dsp/signal.h"

namespace voxpack {

// Whether the step between two neighbouring voiced frames is a change of register rather than a glide.
inline bool is_pitch_break(float a_hz, float b_hz) {
  constexpr float kSteepestGlide = 1.35F;  // a ratio; lower cuts fast glides in two, and higher smears octave jumps
  return std::max(a_hz, b_hz) > kSteepestGlide * std::min(a_hz, b_hz);
}

// Consecutive voiced frames with no break between them.
struct VoicedRun {
  int first_frame = 0;
  FrameGrid grid;
  std::span<const float> pitch_hz;
};

std::vector<VoicedRun> find_voiced_runs(FrameGrid grid, std::span<const float> pitch_hz);

// The value at a fractional index: linear between entries, and held beyond the ends.
float value_between(std::span<const float> values, double index);

// A run resampled at equal steps of its fundamental's phase. Harmonic k then has exactly k cycles per period,
// however the pitch glides.
struct WarpedRun {
  int period_samples = 0;           // A power of two.
  std::vector<float> samples;       // From margin_periods before the first frame to at least as far after the last.
  std::vector<double> frame_cycle;  // The periods from the first frame to each frame.
};

WarpedRun warp_run(const Band& band, const VoicedRun& run, double margin_periods);

// The band that warp_run needs for all the runs of a grid.
Band extract_band_around(Signal signal, FrameGrid grid, double min_rate_hz);

}  // namespace voxpack
