// What a corpus may hold. Past these it is refused before any long work.
#pragma once

#include <cstddef>

namespace voxpack {

inline constexpr size_t kMaxCorpusRecordings = 1'000'000;
inline constexpr size_t kMaxCorpusPhones = 65'535;
inline constexpr size_t kMaxPhoneNameBytes = 255;  // Catalogue unit names too.
inline constexpr size_t kMaxRecordingNameBytes = 1024;
inline constexpr int kMaxRecordingHours = 24;
// The rates that the codec works at. Audio at another rate is resampled.
inline constexpr int kMinCorpusRateHz = 8000;
inline constexpr int kMaxCorpusRateHz = 48000;
inline constexpr int kMinSourceRateHz = 1000;
inline constexpr int kMaxSourceRateHz = 768'000;
inline constexpr int kMaxSourceChannels = 64;

}  // namespace voxpack
