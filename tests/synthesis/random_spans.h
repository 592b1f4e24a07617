// Seeded sentences that reach every limit of the API, for the tests and the fuzzer.
#pragma once

#include <algorithm>
#include <array>
#include <random>
#include <vector>

#include "voxpack/voxpack.h"

namespace voxpack {

// Each setting is left alone half of the time.
inline void randomise_prosody(voxpack_span& span, std::mt19937& random) {
  static constexpr std::array<voxpack_pitch_point, 4> kContour{{{0, 150}, {0.4F, 40}, {0.4F, 1200}, {1, 90}}};
  const auto pick = [&](float lowest, float highest) {
    const std::array<float, 4> choices{lowest, highest, 0.9F, 1.1F};
    return random() % 2 == 0 ? 1 : choices[random() % choices.size()];
  };
  span.length_samples = std::max(static_cast<uint32_t>(pick(0.25F, 4) * static_cast<float>(span.length_samples)), 1U);
  span.pitch_scale = pick(0.5F, 2);
  span.formant_scale = pick(0.7F, 1.4F);
  span.gain = pick(0, 16);
  if (random() % 3 != 0) return;
  span.contour = kContour.data();
  span.contour_points = 1 + random() % kContour.size();
}

// Up to `count` spans with their lengths filled in. Many are tiny, touch an end of their recording, or are neighbours.
inline std::vector<voxpack_span> random_spans(const voxpack_database* database, std::mt19937& random, int count,
                                              uint32_t longest) {
  std::vector<voxpack_span> spans;
  for (int i = 0; i < count && voxpack_recording_count(database) > 0; ++i) {
    const bool follows = !spans.empty() && random() % 3 == 0;
    const uint32_t recording = follows ? spans.back().recording : random() % voxpack_recording_count(database);
    uint32_t samples = 0;
    if (voxpack_get_recording(database, recording, nullptr, 0, &samples) != VOXPACK_OK || samples == 0) continue;
    const std::array<uint32_t, 4> limits{2, 200, longest, longest};
    const uint32_t limit = std::min(limits[random() % limits.size()], samples);
    const uint32_t own = 1 + random() % limit;
    const uint32_t last_start = samples - own;
    const uint32_t place = random() % 8;
    uint32_t start = place == 0 ? 0 : place == 1 ? last_start : random() % (last_start + 1);
    if (follows) start = std::min(spans.back().end_sample, last_start);
    voxpack_span span = voxpack_make_span(recording, start, start + own);
    span.length_samples = own;
    span.join = random() % 2;
    if (random() % 3 != 0) randomise_prosody(span, random);
    spans.push_back(span);
  }
  return spans;
}

}  // namespace voxpack
