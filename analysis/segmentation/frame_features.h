// The little that segmentation needs to know of each instant: a coarse spectrum, and how periodic the signal is.
#pragma once

#include <array>
#include <vector>

#include "analysis/dsp/signal.h"

namespace voxpack {

inline constexpr int kFeatureBands = 14;
inline constexpr double kFeatureReachS = 0.02;  // of the longest window, to each side of its frame

struct FrameFeatures {
  std::array<float, kFeatureBands> band_power{};  // at even steps of a mel-like scale, from 80 Hz to at most 8 kHz
  float periodicity = 0;                          // the highest normalised autocorrelation at a voice's periods
};

// The frequency at which a band starts. Band kFeatureBands starts where the last one ends.
float feature_band_start_hz(int band, int rate_hz);

std::vector<FrameFeatures> measure_frames(Signal signal, FrameGrid grid);

}  // namespace voxpack
