// A voice file split into what its bits are spent on.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "corpus_tools/voice/voice_file.h"

namespace voxpack {

struct PartUsage {
  std::string part;
  int64_t bits = 0;
};

struct BitUsage {
  double seconds = 0;
  int64_t units = 0;
  int64_t parameters = 0;
  int64_t nonzero_parameters = 0;
  std::vector<PartUsage> parts;  // They add up to the file's size exactly.
};

// Reads every recording. Throws if one is damaged.
BitUsage measure_bit_usage(const VoiceFile& voice);

}  // namespace voxpack
