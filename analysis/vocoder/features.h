// Speech to vocoder streams (Erro et al., sections II to IV).
#pragma once

#include <cstdint>

#include "analysis/dsp/signal.h"
#include "analysis/pitch/speaker_range.h"
#include "analysis/vocoder/streams.h"

namespace voxpack {

// How the envelope is drawn through the harmonics.
enum class EnvelopeMethod : uint8_t { kDiscreteCepstrum, kSinc };

// A frame for each instant of the grid. The signal has the format's rate, and the grid its hop.
Streams extract_streams(Signal signal, FrameGrid grid, SpeakerRange range, const StreamFormat& format,
                        EnvelopeMethod method);

}  // namespace voxpack
