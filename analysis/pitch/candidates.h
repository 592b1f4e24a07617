// Pitch candidates: the peaks of a normalised cross-correlation whose window grows with the lag,
//   r(t, L) = sum w(n) x(t + n - L/2) x(t + n + L/2) / sqrt(energy of the first factor * energy of the second).
#pragma once

#include <vector>

#include "analysis/dsp/signal.h"

namespace voxpack {

// Noise, even through a narrow formant, seldom correlates this well. A rough voice often fails to.
constexpr float kClearPeriodicity = 0.8F;

struct PitchCandidate {
  float hz = 0;           // 0 stands for "unvoiced".
  float periodicity = 0;  // The correlation at this period: 1 when exactly periodic.
};

struct CandidateFrame {
  std::vector<PitchCandidate> candidates;  // From high pitch to low.
  float level_db = 0;                      // Of the band that carries the voice, on an arbitrary scale.
};

struct PitchCandidates {
  FrameGrid grid;  // About 5 ms apart.
  std::vector<CandidateFrame> frames;
};

// The frames cover at least [from_s, to_s]. No window is shorter than two periods of usual_hz, since one that
// fits between two glottal pulses finds the period of a formant.
PitchCandidates find_pitch_candidates(Signal signal, double from_s, double to_s, float usual_hz);

}  // namespace voxpack
