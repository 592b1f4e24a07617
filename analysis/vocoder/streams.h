// The three parameter streams of Erro et al., "Harmonics plus noise model based vocoder for statistical parametric
// speech synthesis" (2014). See docs/vocoder.md.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

namespace voxpack {

inline constexpr double kStreamHopS = 0.005;
// The least maximum voiced frequency that is found or predicted: it keeps quiet voiced frames from turning to whisper.
inline constexpr float kLeastVoicedHz = 1000;

struct StreamFormat {
  int rate_hz = 0;
  int coefficients = 0;  // the order plus one
  double alpha = 0;      // the all-pass constant that warps the frequency axis
  double hop_s = kStreamHopS;

  // Frame k is centred k hops after the first sample.
  [[nodiscard]] int64_t sample_of(int64_t frame) const {
    return std::llround(static_cast<double>(frame) * hop_s * rate_hz);
  }
  // The fewest frames whose hops cover so many samples.
  [[nodiscard]] int64_t frames_for(int64_t samples) const {
    auto frames = static_cast<int64_t>(static_cast<double>(samples) / (hop_s * rate_hz));
    while (sample_of(frames) < samples) ++frames;
    return frames;
  }
};

struct Streams {
  StreamFormat format;
  std::vector<float> pitch_hz;   // 0 where unvoiced
  std::vector<float> cutoff_hz;  // the maximum voiced frequency
  std::vector<float> cepstra;    // frame after frame, as mel_cepstrum.h defines them

  [[nodiscard]] size_t frames() const { return pitch_hz.size(); }
  [[nodiscard]] std::span<const float> cepstrum(size_t frame) const {
    return std::span(cepstra).subspan(frame * format.coefficients, format.coefficients);
  }
};

}  // namespace voxpack
