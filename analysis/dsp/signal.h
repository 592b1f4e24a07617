// The views of audio and of time that every analysis step takes.
#pragma once

#include <span>

namespace voxpack {

// Mono audio, finite, with full scale at 1. Sample n lies at n / rate_hz seconds.
struct Signal {
  std::span<const float> samples;
  int rate_hz = 0;
};

// Evenly spaced analysis instants. They may lie past either end of a signal, which counts as zero there.
struct FrameGrid {
  double first_s = 0;
  double hop_s = 0;
  int count = 0;

  [[nodiscard]] double time_s(int frame) const { return first_s + frame * hop_s; }
};

}  // namespace voxpack
