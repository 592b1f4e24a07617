// Keeps each section's analysis on disk, compressed with zstd, under a hash of all that it was made from. So an entry
// never goes stale, and any number of processes can fill one folder.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "analysis/sections/section.h"

namespace voxpack {

// 128 bits; not proof against a forger.
class ContentHash {
 public:
  void add_bytes(std::span<const std::byte> bytes);
  template <class Value>
  void add(const Value& value) {
    add_bytes(std::as_bytes(std::span(&value, 1)));
  }
  [[nodiscard]] std::string hex() const;

 private:
  std::array<uint64_t, 2> lanes_{0x243F6A8885A308D3, 0x13198A2E03707344};
};

class AnalysisCache {
 public:
  // With no folder, the entries go to a temporary file that vanishes with the process.
  explicit AnalysisCache(std::string folder);
  AnalysisCache(const AnalysisCache&) = delete;
  AnalysisCache& operator=(const AnalysisCache&) = delete;
  ~AnalysisCache();

  // Empty if the entry is missing or damaged. Both calls are thread-safe.
  [[nodiscard]] std::optional<SectionAnalysis> load(const std::string& key, int frames) const;
  void store(const std::string& key, const SectionAnalysis& analysis);

 private:
  class Scratch;
  [[nodiscard]] std::string path_of(const std::string& key) const;

  std::string folder_;
  std::unique_ptr<Scratch> scratch_;
};

}  // namespace voxpack
