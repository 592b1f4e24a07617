// Cuts unlabelled speech at its acoustic changes, and names the pieces by kind.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

namespace voxpack {

struct Segment {
  double start_s = 0;  // it lasts until the next one starts
  std::string_view kind;
};

// Gives `count` samples from `first`, with zeros outside the recording.
using SampleReader = std::function<std::vector<float>(int64_t first, int64_t count)>;

// The kinds are sil, hiss, noise, buzz, murmur and vowel. The first segment starts at 0.
// It holds 20 s of audio at a time, and its result depends on this recording alone.
std::vector<Segment> segment_recording(const SampleReader& read, int64_t sample_count, int rate_hz);

}  // namespace voxpack
