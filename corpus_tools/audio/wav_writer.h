#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "corpus_tools/support/output_file.h"

namespace voxpack {

// Rounds and clips as the runtime does, with full scale at 1.
std::vector<int16_t> to_pcm16(std::span<const float> samples);

// Streams 16-bit mono WAV. The file appears under its name on commit(). On a pipe, and past the 4 GB that the format
// can count, the header holds the customary "unknown length"; libsndfile writes WAV to neither.
class WavWriter {
 public:
  WavWriter(const std::string& path, int rate_hz);

  void write(std::span<const int16_t> samples);
  void commit();

 private:
  AtomicFile file_;
  int rate_hz_;
  uint64_t data_bytes_ = 0;
  std::vector<uint8_t> pending_;
};

}  // namespace voxpack
