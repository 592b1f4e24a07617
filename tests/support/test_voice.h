// A tiny synthetic voice whose sounds are known, encoded once for all the tests that ask for it.
//
//   recording 0, "consonants":  pau 0-0.1 s, t to 0.2 (a closure, and a burst from 0.18), s to 0.6, o to 1.0 (180 Hz)
//   recording 1, "vowels":      pau 0-0.1 s, a to 0.6 (120 Hz, a formant at 700 Hz), i to 1.0 (rising to 160 Hz)
#pragma once

#include <cstdint>
#include <vector>

namespace voxpack {

inline constexpr uint32_t kConsonants = 0;
inline constexpr uint32_t kVowels = 1;

// The bytes of the .vxp file, with or without a refinement layer.
const std::vector<uint8_t>& test_voice_bytes(int rate_hz, bool refined);

}  // namespace voxpack
