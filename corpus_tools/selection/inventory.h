// Every labelled unit of a voice, by phone. It is made from the labels alone, so it is quick to build.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "corpus_tools/selection/sound.h"
#include "corpus_tools/selection/timeline.h"

namespace voxpack {

// The phone that all of a voice's names for silence share, and that lies past the ends of a recording.
inline constexpr uint32_t kPause = 0;

struct InventoryUnit {
  SourceSpan span;
  uint32_t phone = kPause;
  uint32_t before = kPause;  // its neighbours' phones
  uint32_t after = kPause;
  float log2_samples = 0;
  bool continues = false;  // into the next unit of the list
};

struct InventoryPhone {
  std::vector<uint32_t> units;
  Sound usual;
};

// Build it once for any number of sentences and threads. The voice must outlive it.
struct Inventory {
  explicit Inventory(const VoiceFile& voice_file);

  // Any customary name for silence gives kPause. An accent may be a character of its own or part of its letter.
  [[nodiscard]] std::optional<uint32_t> find_phone(const std::string& name) const;

  const VoiceFile& voice;
  std::vector<InventoryUnit> units;    // in the file's order
  std::vector<InventoryPhone> phones;  // each has at least one unit
  std::map<std::string, uint32_t> speech_phones;
  bool lacks_pauses = false;  // the one unit of kPause is then speech, to be played with a gain of 0
  float loudest_db = 0;       // of the phones' usual levels
};

}  // namespace voxpack
