#include "synthesis/playback/time_map.h"

#include "codec/format.h"

namespace voxpack {
namespace {

constexpr int kBurstMs = 24;  // from the start of the rise; longer keeps more aspiration, and squeezes the vowel
// To spare a burst, the rest is scaled up to this much more than the span is. Past that the burst gives way.
constexpr float kMostExtraStretch = 2;
constexpr float kMostExtraSqueeze = 1.6F;

}  // namespace

uint64_t bursts_of_rises(uint32_t rises, int rate_hz) {
  const int frames = kBurstMs * rate_hz / (1000 * frame_samples(rate_hz));
  uint64_t bursts = 0;
  for (int i = 1; i <= frames; ++i) bursts |= uint64_t{rises} << i;
  return bursts;
}

float map_advance(const MapOutlook& outlook, float elapsed) {
  const float end = outlook.start + outlook.source;
  const auto part_of = [&](int frame) {
    return std::min(static_cast<float>(frame + 1), end) - std::max(static_cast<float>(frame), outlook.start);
  };
  const auto is_burst = [&](int frame) { return ((outlook.bursts >> frame) & 1) != 0; };
  float burst = 0;
  float rest = 0;
  for (int frame = 0; static_cast<float>(frame) < end; ++frame) (is_burst(frame) ? burst : rest) += part_of(frame);
  if (burst <= 0 || rest <= 0) return elapsed * outlook.source / outlook.output;

  // The scales are output over source, and burst * burst_scale + rest * rest_scale = output.
  const float even = outlook.output / outlook.source;
  const float rest_scale =
      std::clamp((outlook.output - burst) / rest, std::min(outlook.time_scale / kMostExtraSqueeze, even),
                 std::max(outlook.time_scale * kMostExtraStretch, even));
  const float burst_scale =
      std::clamp((outlook.output - rest * rest_scale) / burst, std::min(even, 1.0F), std::max(even, 1.0F));
  float advance = 0;
  for (int frame = 0; static_cast<float>(frame) < end; ++frame) {
    const float scale = is_burst(frame) ? burst_scale : rest_scale;
    if (elapsed <= scale * part_of(frame)) return advance + elapsed / scale;
    elapsed -= scale * part_of(frame);
    advance += part_of(frame);
  }
  return advance;
}

}  // namespace voxpack
