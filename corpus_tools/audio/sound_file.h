#pragma once

#include <sndfile.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <span>
#include <vector>

#include "corpus_tools/audio/audio_file.h"
#include "corpus_tools/support/error.h"
#include "corpus_tools/support/input_file.h"

namespace voxpack {

inline constexpr int64_t kAudioBlockFrames = 4096;

inline float finite_within(float sample, float limit) {
  return std::isfinite(sample) ? std::clamp(sample, -limit, limit) : 0;
}

// An open file as libsndfile sees it. Bare samples are shown from their offset on, as if they were the whole file.
class SoundFile {
 public:
  explicit SoundFile(const AudioSource& source) : file_(source.path), offset_(source.bare_offset) {
    if (source.bare_format != 0) {
      info_.format = SF_FORMAT_RAW | source.bare_format;
      info_.samplerate = source.rate_hz;
      info_.channels = static_cast<int>(source.channel_weights.size());
    }
    SF_VIRTUAL_IO io = {length, seek, read, nullptr, tell};
    // libsndfile keeps the reason for a failed open in a global.
    static std::mutex open_mutex;
    const std::lock_guard lock(open_mutex);
    handle_ = sf_open_virtual(&io, SFM_READ, &info_, this);
    if (handle_ == nullptr) throw Error(source.path + ": cannot be read as audio: " + sf_strerror(nullptr));
  }
  SoundFile(const SoundFile&) = delete;
  SoundFile& operator=(const SoundFile&) = delete;
  ~SoundFile() { sf_close(handle_); }

  [[nodiscard]] const SF_INFO& info() const { return info_; }
  bool seek_to(int64_t frame) { return frame == 0 || sf_seek(handle_, frame, SEEK_SET) == frame; }

  // The next frames, interleaved; empty at the end.
  std::span<const float> read_block(int64_t frames = kAudioBlockFrames) {
    frames = std::min(frames, kAudioBlockFrames);
    block_.resize(frames * info_.channels);
    return std::span(block_).first(std::max<int64_t>(0, sf_readf_float(handle_, block_.data(), frames)) *
                                   info_.channels);
  }

 private:
  static SoundFile& self(void* user) { return *static_cast<SoundFile*>(user); }
  static sf_count_t length(void* user) { return self(user).file_.size() - self(user).offset_; }
  static sf_count_t tell(void* user) { return self(user).position_; }
  static sf_count_t seek(sf_count_t offset, int whence, void* user) {
    const sf_count_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? tell(user) : length(user);
    return self(user).position_ = base + offset;
  }
  static sf_count_t read(void* data, sf_count_t count, void* user) {
    SoundFile& sound = self(user);
    const ssize_t got =
        std::max<ssize_t>(0, pread(sound.file_.descriptor(), data, count, sound.offset_ + sound.position_));
    sound.position_ += got;
    return got;
  }

  InputFile file_;
  int64_t offset_;
  int64_t position_ = 0;
  SF_INFO info_{};
  SNDFILE* handle_ = nullptr;
  std::vector<float> block_;
};

}  // namespace voxpack
