#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "corpus_tools/support/files.h"

namespace voxpack {

// Streams 16-bit mono WAV. The file appears under its name on commit(). On a pipe, and past the 4 GB that the format
// can count, the header holds the customary "unknown length".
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
