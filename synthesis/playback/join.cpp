#include "synthesis/playback/join.h"

#include "codec/parameters/piece.h"
#include "synthesis/kernels/fast_math.h"
#include "synthesis/kernels/kernels.h"

namespace voxpack {

Parameters join_gap(const Parameters& from, const Parameters& to, float share) {
  // The most that one side of a join moves.
  constexpr float kPitchOctaves = 0.35F;
  constexpr float kCutoffPoints = 20;
  constexpr float kLevelDb = 6;
  Parameters gap;
  for (int stream = 0; stream < kMaxStreams; ++stream) {
    const float limit = stream == kPitch ? kPitchOctaves : stream == kCutoff ? kCutoffPoints : kLevelDb;
    const float wanted = stream == kCutoff && !to.voiced ? 0 : to.values[stream];
    if (stream < kGain && stream != kCutoff && !(from.voiced && to.voiced)) continue;
    gap.values[stream] = std::clamp(share * (wanted - from.values[stream]), -limit, limit);
  }
  return gap;
}

void move_by(Parameters& parameters, const Parameters& gap, float share) {
  for (int stream = 0; stream < kMaxStreams; ++stream) parameters.values[stream] += share * gap.values[stream];
}

uint32_t best_lag(const HarmonicKnot& knot, const HarmonicPhases& wanted, int wanted_count) {
  constexpr int kLagBits = 6;
  constexpr int kMatchedHarmonics = 12;
  const int count = std::min({knot.count, wanted_count, kMatchedHarmonics});
  uint32_t best = 0;
  float best_match = 0;
  for (uint32_t lag = 0; lag < 1U << kLagBits; ++lag) {
    float match = 0;
    for (int k = 0; k < count; ++k) {
      const auto apart = static_cast<uint16_t>(knot.phases[k] - wanted[k] + ((k + 1) * lag << (16 - kLagBits)));
      match += knot.amplitudes[k] * static_cast<float>(kCosine[apart / (65536 / kCosineSteps)]);
    }
    if (match <= best_match) continue;
    best_match = match;
    best = lag;
  }
  return best << (kTurnBits - kLagBits);
}

float likeness(const float* samples, std::span<const float> tail) {
  const auto length = static_cast<int>(tail.size());
  return dot_product(samples, tail.data(), length) / square_root(dot_product(samples, samples, length) + 1e-20F);
}

int best_shift(const float* samples, int lowest, int highest, std::span<const float> tail) {
  int best = 0;
  float best_match = 0;
  for (int shift = lowest; shift <= highest; ++shift) {
    const float match = likeness(samples + shift, tail);
    if (match <= best_match) continue;
    best_match = match;
    best = shift;
  }
  return best;
}

}  // namespace voxpack
