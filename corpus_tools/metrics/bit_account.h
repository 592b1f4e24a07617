// Where a voice's bits go, found by reading its file with the format's own syntax. A decision that had probability p
// costs -log2(p) bits, which is what the range coder spends on it.
#pragma once

#include <vector>

#include "corpus_tools/metrics/subjects.h"
#include "corpus_tools/voice/voice_file.h"

namespace voxpack {

// The units of VoiceFile::units(), each with its bits. Throws if the recording is damaged.
std::vector<UnitCost> unit_costs(const VoiceFile& voice, uint32_t recording);

struct VoiceAccount {
  std::vector<BitShare> shares;  // Each Part, the tables, and last the rest. They add up to the file's rate.
  double shared_bits_per_s = 0;  // What belongs to no unit.
  int64_t units = 0;
  int64_t parameters = 0;  // Summed over the units.
  int64_t nonzero_parameters = 0;
};

VoiceAccount account_for_voice(const VoiceFile& voice);

}  // namespace voxpack
