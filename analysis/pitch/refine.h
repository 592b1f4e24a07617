// Quasi-harmonic pitch refinement (Erro et al., "Harmonics plus noise model based vocoder", section II).
// Around each instant harmonic k is (a_k + t b_k) exp(2 pi i k f0 t), and is off by Im(b_k / a_k) / (2 pi) Hz.
// The pitch moves by a weighted mean of those errors, each divided by k.
#pragma once

#include <span>

#include "analysis/dsp/signal.h"

namespace voxpack {

// Corrects errors of up to a few percent in place. Unvoiced frames stay 0, and voiced frames stay voiced.
void refine_pitch(Signal signal, FrameGrid grid, std::span<float> pitch_hz);

}  // namespace voxpack
