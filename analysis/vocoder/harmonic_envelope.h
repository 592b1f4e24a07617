// Two ways to draw an envelope through the harmonics (Erro et al., section III-B), in the terms of mel_cepstrum.h.
#pragma once

#include <span>
#include <vector>

namespace voxpack {

// The regularised discrete cepstrum (Erro's equation 9) through log |H| at the harmonics, the fundamental first.
void fit_discrete_cepstrum(std::span<const float> log_gains, double pitch_radians, double alpha,
                           std::span<float> cepstrum);

// log |H| between the harmonics, by a windowed sinc (Erro's equations 6 and 8).
std::vector<float> interpolate_harmonics(std::span<const float> log_gains, double pitch_radians,
                                         std::span<const float> radians);

}  // namespace voxpack
