// Fits a pitch trajectory to the waveform (Hermus et al., "DCT-based amplitude and frequency modulated
// harmonic-plus-noise modelling", section 3). Over one voiced run the model is
//   s(t) = e(t) sum_k a_k cos(k phi(t)) + b_k sin(k phi(t)),    phi = 2 pi * integral of f0,
// where e is the signal's envelope, log f0 is a short DCT over the frames, and f0 is linear between frame centres
// as in the decoder. The amplitudes are projected out, and Levenberg-Marquardt moves the DCT's coefficients.
#pragma once

#include <span>
#include <vector>

#include "analysis/dsp/signal.h"

namespace voxpack {

struct PitchFit {
  std::vector<float> pitch_hz;
  int iterations = 0;        // Levenberg-Marquardt steps tried, over all stages and runs.
  float initial_snr_db = 0;  // Of the model with the seed's pitch, in the low band that is fitted.
  float snr_db = 0;          // The same with pitch_hz; never lower.
};

// `grid` covers one piece of up to about a quarter of a second; frame i spans time_s(i) +- hop / 2. `seed_hz` is 0
// where unvoiced. The result is 0 in the same frames, and is the seed itself where the fit does not help.
PitchFit fit_pitch_trajectory(Signal signal, FrameGrid grid, std::span<const float> seed_hz);

// The SNR of the same model with every harmonic below half the sample rate, over the voiced frames of one piece
// (the paper's section 5.1). It is 0 when no run is two periods long.
float harmonic_fit_snr_db(Signal signal, FrameGrid grid, std::span<const float> pitch_hz);

}  // namespace voxpack
