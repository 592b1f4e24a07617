#include "corpus_tools/encoder/analysis_cache.h"

#include <unistd.h>
#include <zstd.h>

#include <cerrno>
#include <cinttypes>
#include <cstring>
#include <map>
#include <mutex>

#include "corpus_tools/support/error.h"
#include "corpus_tools/support/files.h"

namespace voxpack {
namespace {

using EntryBytes = std::vector<uint8_t>;
constexpr size_t kKeyBytes = 32;
constexpr size_t kLargestEntryBytes = size_t{16} << 20;

// An entry is its key, these counts, and then the arrays. The envelope is stored as its change from frame to frame.
struct EntryCounts {
  int32_t grid_points;
  int32_t top_db;
  int32_t pieces;
};

template <class Analysis, class Visit>
void for_each_array(Analysis& analysis, Visit visit) {
  visit(analysis.envelope);
  visit(analysis.pitch);
  visit(analysis.cutoff);
  visit(analysis.noise);
  visit(analysis.pieces);
}

EntryBytes pack_entry(const std::string& key, SectionAnalysis analysis) {
  for (size_t i = analysis.envelope.size(); i-- > static_cast<size_t>(analysis.grid_points);) {
    analysis.envelope[i] -= analysis.envelope[i - analysis.grid_points];
  }
  EntryBytes plain(key.begin(), key.end());
  const auto append = [&plain](const auto& values) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(values.data());
    plain.insert(plain.end(), bytes, bytes + std::span(values).size_bytes());
  };
  append(std::array{EntryCounts{analysis.grid_points, analysis.top_db, static_cast<int32_t>(analysis.pieces.size())}});
  for_each_array(analysis, append);

  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> zstd(ZSTD_createCCtx(), ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_checksumFlag, 1);
  ZSTD_CCtx_setParameter(zstd.get(), ZSTD_c_compressionLevel, 1);
  EntryBytes packed(ZSTD_compressBound(plain.size()));
  const size_t size = ZSTD_compress2(zstd.get(), packed.data(), packed.size(), plain.data(), plain.size());
  if (ZSTD_isError(size) != 0) throw Error(std::string("cannot compress the analysis: ") + ZSTD_getErrorName(size));
  packed.resize(size);
  return packed;
}

bool tiles(const std::vector<PieceLayout>& pieces, int frames) {
  for (const PieceLayout& piece : pieces) {
    if (piece.frames < 1 || piece.frames > kMaxPieceFrames || piece.voiced_first < 0 ||
        piece.voiced_first > piece.voiced_end || piece.voiced_end > piece.frames) {
      return false;
    }
    frames -= piece.frames;
  }
  return frames == 0;
}

std::optional<SectionAnalysis> unpack_entry(const std::string& key, int frames, const EntryBytes& packed) {
  const auto size = ZSTD_getFrameContentSize(packed.data(), packed.size());
  if (size > kLargestEntryBytes || size < kKeyBytes + sizeof(EntryCounts)) return std::nullopt;
  EntryBytes plain(size);
  if (ZSTD_decompress(plain.data(), size, packed.data(), packed.size()) != size) return std::nullopt;
  EntryCounts counts{};
  std::memcpy(&counts, &plain[kKeyBytes], sizeof counts);
  if (!std::equal(key.begin(), key.end(), plain.begin()) || counts.grid_points < 1 ||
      counts.grid_points > kMaxGridPoints || counts.pieces < 1 || counts.pieces > frames) {
    return std::nullopt;
  }
  const std::vector<int16_t> track(frames);
  SectionAnalysis analysis{counts.grid_points,
                           counts.top_db,
                           EntryBytes(static_cast<size_t>(frames) * counts.grid_points),
                           track,
                           track,
                           track,
                           std::vector<PieceLayout>(counts.pieces)};
  size_t at = kKeyBytes + sizeof counts;
  for_each_array(analysis, [&](auto& values) {
    const size_t bytes = std::span(values).size_bytes();
    if (at + bytes <= size) std::memcpy(static_cast<void*>(values.data()), &plain[at], bytes);
    at += bytes;
  });
  if (at != size || !tiles(analysis.pieces, frames)) return std::nullopt;
  for (size_t i = analysis.grid_points; i < analysis.envelope.size(); ++i) {
    analysis.envelope[i] += analysis.envelope[i - analysis.grid_points];
  }
  return analysis;
}

}  // namespace

void ContentHash::add_bytes(std::span<const std::byte> bytes) {
  const auto mix = [this](uint64_t word) {
    lanes_[0] = std::rotl((lanes_[0] ^ word) * 0x9E3779B97F4A7C15, 29);
    lanes_[1] = std::rotl((lanes_[1] + word) * 0xD1342543DE82EF95, 37) ^ lanes_[0];
  };
  for (size_t at = 0; at < bytes.size(); at += 8) {
    uint64_t word = 0;
    std::memcpy(&word, &bytes[at], std::min<size_t>(8, bytes.size() - at));
    mix(word);
  }
  mix(bytes.size());
}

std::string ContentHash::hex() const {
  std::array<char, kKeyBytes + 1> text{};
  std::snprintf(text.data(), text.size(), "%016" PRIx64 "%016" PRIx64, lanes_[0], lanes_[1]);
  return text.data();
}

// One file with no name, so that even a kill leaves nothing behind.
class AnalysisCache::Scratch {
 public:
  Scratch() {
    const char* folder = std::getenv("TMPDIR");
    folder_ = folder != nullptr && *folder != 0 ? folder : "/tmp";
    std::string path = folder_ + "/voxpack-XXXXXX";
    descriptor_ = mkstemp(path.data());
    if (descriptor_ < 0) fail();
    unlink(path.c_str());
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() { close(descriptor_); }

  void write(const std::string& key, const EntryBytes& bytes) {
    const std::lock_guard lock(mutex_);
    for (size_t done = 0; done < bytes.size();) {
      const ssize_t written = pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(end_ + done));
      if (written < 0 && errno != EINTR) fail();
      done += std::max<ssize_t>(written, 0);
    }
    places_[key] = {end_, bytes.size()};
    end_ += bytes.size();
  }

  EntryBytes read(const std::string& key) {
    const std::lock_guard lock(mutex_);
    const auto place = places_.find(key);
    if (place == places_.end()) return {};
    EntryBytes bytes(place->second.second);
    if (pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(place->second.first)) < 0) fail();
    return bytes;
  }

 private:
  [[noreturn]] void fail() const {
    throw Error(folder_ + ": cannot keep the analysis in a temporary file: " + std::strerror(errno) +
                " (give --cache, or set TMPDIR)");
  }

  std::string folder_;
  int descriptor_;
  std::mutex mutex_;
  std::map<std::string, std::pair<size_t, size_t>> places_;
  size_t end_ = 0;
};

AnalysisCache::AnalysisCache(std::string folder) : folder_(std::move(folder)) {
  if (folder_.empty()) {
    scratch_ = std::make_unique<Scratch>();
  } else {
    make_folders(folder_);
  }
}

AnalysisCache::~AnalysisCache() = default;

std::string AnalysisCache::path_of(const std::string& key) const { return folder_ + "/" + key + ".zst"; }

std::optional<SectionAnalysis> AnalysisCache::load(const std::string& key, int frames) const {
  if (scratch_) return unpack_entry(key, frames, scratch_->read(key));
  try {
    return unpack_entry(key, frames, read_file(path_of(key), kLargestEntryBytes));
  } catch (const Error&) {
    return std::nullopt;
  }
}

void AnalysisCache::store(const std::string& key, const SectionAnalysis& analysis) {
  const EntryBytes packed = pack_entry(key, analysis);
  if (scratch_) {
    scratch_->write(key, packed);
  } else {
    write_file(path_of(key), packed);
  }
}

}  // namespace voxpack
