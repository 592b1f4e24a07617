// Full-band harmonic analysis (Erro et al., section III-B), on the phase of the pitch contour.
//
// Over three periods, harmonic k is fitted as (a + b exp(i p / 3) + c exp(-i p / 3)) exp(i k p), where p is the
// fundamental's phase. These terms are orthogonal, so least squares is a projection. A steady harmonic fills all three
// of its terms under the Hann window and none of its neighbours'; noise and jitter keep their power too, which the
// paper's single term loses in part.
#pragma once

#include <span>
#include <vector>

#include "analysis/dsp/signal.h"
#include "analysis/pitch/contour.h"

namespace voxpack {

// The power density at each harmonic under half the sample rate, about one frame of a run, where white noise of unit
// variance gives 1. A harmonic of amplitude A gives A^2 rate / (4 pitch).
std::vector<float> harmonic_densities(Signal signal, const VoicedRun& run, int frame);

}  // namespace voxpack
