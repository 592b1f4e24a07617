// Finds what is damaged in a voice. Checksums cover the head, each page of the directory, each recording and each
// extension; a page's checksum starts from its number, and so also vouches for the pointer that led to it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "codec/container/database.h"

namespace voxpack {

struct Damage {
  std::vector<std::string> faults;  // As sentences. Empty for a sound file.
  uint32_t lost_recordings = 0;
};

// The database lies in memory. Opening it has checked its head.
Damage find_damage(const Database& database);

}  // namespace voxpack
