#include "corpus_tools/corpus/audio_file.h"

#include <sndfile.h>
#include <soxr.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <numeric>
#include <optional>
#include <span>

#include "corpus_tools/corpus/file_index.h"
#include "corpus_tools/corpus/limits.h"
#include "corpus_tools/support/error.h"
#include "corpus_tools/support/files.h"
#include "corpus_tools/support/strings.h"

namespace voxpack {
namespace {

constexpr std::array<std::pair<const char*, int>, 14> kRawEncodings = {
    {{"s16le", int{SF_FORMAT_PCM_16} | SF_ENDIAN_LITTLE},
     {"s16be", int{SF_FORMAT_PCM_16} | SF_ENDIAN_BIG},
     {"s24le", int{SF_FORMAT_PCM_24} | SF_ENDIAN_LITTLE},
     {"s24be", int{SF_FORMAT_PCM_24} | SF_ENDIAN_BIG},
     {"s32le", int{SF_FORMAT_PCM_32} | SF_ENDIAN_LITTLE},
     {"s32be", int{SF_FORMAT_PCM_32} | SF_ENDIAN_BIG},
     {"f32le", int{SF_FORMAT_FLOAT} | SF_ENDIAN_LITTLE},
     {"f32be", int{SF_FORMAT_FLOAT} | SF_ENDIAN_BIG},
     {"f64le", int{SF_FORMAT_DOUBLE} | SF_ENDIAN_LITTLE},
     {"f64be", int{SF_FORMAT_DOUBLE} | SF_ENDIAN_BIG},
     {"u8", SF_FORMAT_PCM_U8},
     {"s8", SF_FORMAT_PCM_S8},
     {"ulaw", SF_FORMAT_ULAW},
     {"alaw", SF_FORMAT_ALAW}}};

constexpr int64_t kAudioBlockFrames = 4096;
// Floats may pass full scale by this factor. A stray larger one is clamped; if they are common, the scale is 32768.
constexpr float kFloatHeadroom = 4;
constexpr float kInt16Scale = 32768;
// A channel is inverted when its correlation with the loudest is below this; unrelated channels stay as they are.
constexpr double kOppositeCorrelation = -0.2;
// Context on each side of a resampled section, in samples at the lower rate: several times the filter's reach.
constexpr int64_t kResampleMargin = 1024;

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

bool has_audio_signature(std::string_view head) {
  if (head.starts_with("RIFF") || head.starts_with("RIFX")) return head.find("WAVE") == 8;
  if (head.starts_with("FORM")) return head.find("AIF") == 8;
  if (head.starts_with("caff")) return head.find('\0') == 4;
  constexpr std::array<std::string_view, 7> kSignatures = {"fLaC", "NIST_1A",   "OggS", ".snd",
                                                           "RF64", "riff.\x91", "ID3"};
  return std::any_of(kSignatures.begin(), kSignatures.end(),
                     [&](std::string_view mark) { return head.starts_with(mark); });
}

// Whether the file's size alone gives its length.
bool has_fixed_size_samples(int format) {
  return (format & SF_FORMAT_TYPEMASK) != SF_FORMAT_FLAC &&
         std::any_of(kRawEncodings.begin(), kRawEncodings.end(), [&](const auto& encoding) {
           return (encoding.second & SF_FORMAT_SUBMASK) == (format & SF_FORMAT_SUBMASK);
         });
}

// The size of the RIFF chunk at `offset`, or -1 if no chunk starts there.
int64_t riff_chunk_size(const InputFile& file, int64_t offset) {
  const std::string header = file.read_at(offset, 8);
  if (header.size() < 8 || std::any_of(header.begin(), header.begin() + 4, [](char c) { return c < ' ' || c > '~'; }))
    return -1;
  int64_t size = 0;
  for (int i = 7; i >= 4; --i) size = size << 8 | static_cast<uint8_t>(header[i]);
  return size;
}

// A program that writes to a pipe cannot go back to its header, and leaves zero, a guess or a huge length there.
// Returns where the samples start if their declared length ends neither at the file's end nor at a chunk or a tag.
int64_t offset_of_falsely_sized_data(const InputFile& file) {
  int64_t offset = 12;
  int64_t size = riff_chunk_size(file, offset);
  while (size >= 0 && file.read_at(offset, 4) != "data") {
    offset += 8 + size + size % 2;
    size = riff_chunk_size(file, offset);
  }
  if (size < 0) return 0;
  const int64_t end = offset + 8 + size;
  if (end > file.size()) return offset + 8;
  if (file.size() - end < 8) return size == 0 && end < file.size() ? end : 0;
  for (const int64_t next : {end, end + size % 2}) {
    const int64_t next_size = riff_chunk_size(file, next);
    const std::string tag = file.read_at(next, 3);
    if ((next_size >= 0 && next + next_size <= file.size()) || tag == "ID3" || tag == "TAG") return 0;
  }
  // Writers that round a file up to a block pad it with zeros.
  constexpr int64_t kMaxPaddingBytes = 4096;
  const bool is_padding = size > 0 && file.size() - end <= kMaxPaddingBytes &&
                          file.read_at(end, kMaxPaddingBytes).find_first_not_of('\0') == std::string::npos;
  return is_padding ? 0 : offset + 8;
}

// Finds out how the file is to be opened.
AudioSource identify_audio(const std::string& path, const RawFormat& raw) {
  AudioSource source;
  source.path = path;
  const InputFile file(path);
  if (file.size() == 0) throw Error(path + ": is empty (0 bytes)");
  const std::string head = file.read_at(0, 1024);
  const std::string ending = ending_of(path);
  if (head.starts_with("version https://git-lfs")) throw Error(path + ": is a Git LFS pointer; run 'git lfs pull'");
  if (head.starts_with("NIST_1A") && head.find("shorten") != std::string::npos) {
    throw Error(path + ": is SPHERE compressed with Shorten; unpack it with sph2pipe");
  }
  if (ending == "m4a" || ending == "aac" || ending == "wma")
    throw Error(path + ": convert ." + ending + " to WAV or FLAC");
  if (!has_audio_signature(head) && ending != "mp3") {
    if (raw.rate_hz == 0) {
      throw Error(path + ": has no audio header; if it holds raw samples, give --raw-rate and --raw-format");
    }
    for (const auto& [name, format] : kRawEncodings)
      source.bare_format = name == raw.encoding ? format : source.bare_format;
    if (source.bare_format == 0) throw UsageError(in_quotes(raw.encoding) + " is not a raw format");
    source.rate_hz = raw.rate_hz;
    source.channel_weights.resize(raw.channels);
    return source;
  }
  const SF_INFO info = SoundFile(source).info();
  source.rate_hz = info.samplerate;
  source.channel_weights.resize(info.channels);
  if (head.starts_with("RIFF") && has_fixed_size_samples(info.format)) {
    source.bare_offset = offset_of_falsely_sized_data(file);
    source.false_length = source.bare_offset > 0;
    if (source.false_length) source.bare_format = (info.format & SF_FORMAT_SUBMASK) | SF_ENDIAN_LITTLE;
  }
  return source;
}

void check_audio_length(const AudioSource& source, int64_t frames) {
  if (frames > int64_t{3600} * kMaxRecordingHours * source.rate_hz) {
    throw Error(source.path + ": is longer than the limit of " + count_of(kMaxRecordingHours, "hour") + " a recording");
  }
}

float finite_within(float sample, float limit) { return std::isfinite(sample) ? std::clamp(sample, -limit, limit) : 0; }

// Reads the whole file, for its true length, its scale and the polarity of its channels.
void scan_audio(SoundFile& sound, AudioSource& source, bool mixes) {
  const size_t channels = source.channel_weights.size();
  std::vector<double> sums(channels);
  std::vector<double> products(channels * channels);
  int64_t frames = 0;
  int64_t non_zero = 0;
  int64_t huge = 0;
  for (auto block = sound.read_block(); !block.empty(); block = sound.read_block()) {
    for (const float sample : block) {
      source.has_non_finite |= !std::isfinite(sample);
      const float size = std::isfinite(sample) ? std::abs(sample) : 0;
      source.exceeds_full_scale |= size > 1;
      non_zero += size > 0 ? 1 : 0;
      huge += size > kFloatHeadroom ? 1 : 0;
    }
    for (size_t at = 0; mixes && at < block.size(); at += channels) {
      for (size_t a = 0; a < channels; ++a) {
        const double sample = finite_within(block[at + a], kInt16Scale);
        sums[a] += sample;
        for (size_t b = 0; b <= a; ++b)
          products[a * channels + b] += sample * finite_within(block[at + b], kInt16Scale);
      }
    }
    frames += static_cast<int64_t>(block.size() / channels);
    check_audio_length(source, frames);
  }
  source.sample_count = frames;
  source.integer_scale = 10 * huge > non_zero;
  source.exceeds_full_scale &= !source.integer_scale;
  const auto covariance = [&](size_t a, size_t b) {
    return products[std::max(a, b) * channels + std::min(a, b)] -
           sums[a] * sums[b] / static_cast<double>(frames + (frames == 0 ? 1 : 0));
  };
  size_t loudest = 0;
  for (size_t a = 0; a < channels; ++a) loudest = covariance(a, a) > covariance(loudest, loudest) ? a : loudest;
  for (size_t a = 0; a < channels; ++a) {
    if (covariance(a, loudest) < kOppositeCorrelation * std::sqrt(covariance(a, a) * covariance(loudest, loudest))) {
      source.channel_weights[a] *= -1;
      source.opposite_phase = true;
    }
    if (source.integer_scale) source.channel_weights[a] /= kInt16Scale;
  }
}

// Fills `mono` from `frame` on, which lies within the recording.
void mix_frames(const AudioSource& source, int64_t frame, std::span<float> mono) {
  std::optional<SoundFile> sound(std::in_place, source);
  const size_t channels = source.channel_weights.size();
  const auto next_block = [&](int64_t frames) {
    const std::span<const float> block = sound->read_block(frames);
    if (block.empty() || static_cast<size_t>(sound->info().channels) != channels) {
      throw Error(source.path + ": changed or became unreadable while it was in use");
    }
    return block;
  };
  if (!sound->seek_to(frame)) {
    sound.emplace(source);
    while (frame > 0) frame -= static_cast<int64_t>(next_block(frame).size() / channels);
  }
  for (size_t done = 0; done < mono.size();) {
    const std::span<const float> block = next_block(static_cast<int64_t>(mono.size() - done));
    for (size_t at = 0; at < block.size(); at += channels, ++done) {
      for (size_t a = 0; a < channels; ++a)
        mono[done] += source.channel_weights[a] * finite_within(block[at + a], source.limit);
    }
  }
}

// Fills `output` from `first_sample` on. The section is widened to instants at which both rates have a sample, so
// that separate sections agree.
void resample_section(const AudioSource& source, int rate_hz, int64_t first_sample, std::span<float> output) {
  const int common = std::gcd(source.rate_hz, rate_hz);
  const int64_t step_in = source.rate_hz / common;
  const int64_t step_out = rate_hz / common;
  const int64_t margin_steps = kResampleMargin / std::min(step_in, step_out) + 1;
  const int64_t first_step = first_sample / step_out - margin_steps;
  const int64_t steps = (first_sample + std::ssize(output)) / step_out + 1 + margin_steps - first_step;
  const std::vector<float> input = read_audio(source, source.rate_hz, first_step * step_in, steps * step_in);
  std::vector<float> wide(steps * step_out);
  {
    // soxr sets up shared tables on first use, without a lock that holds across threads.
    static std::mutex soxr_mutex;
    const std::lock_guard lock(soxr_mutex);
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);
    const soxr_error_t error = soxr_oneshot(source.rate_hz, rate_hz, 1, input.data(), input.size(), nullptr,
                                            wide.data(), wide.size(), nullptr, nullptr, &quality, nullptr);
    if (error != nullptr) throw Error(source.path + ": cannot be resampled: " + error);
  }
  std::copy_n(wide.begin() + (first_sample - first_step * step_out), output.size(), output.begin());
}

}  // namespace

std::vector<std::string> raw_encodings() {
  std::vector<std::string> names;
  names.reserve(kRawEncodings.size());
  for (const auto& encoding : kRawEncodings) names.emplace_back(encoding.first);
  return names;
}

bool is_audio_file(const std::string& path) {
  constexpr std::array<std::string_view, 21> kEndings = {"wav",  "wave", "flac", "sph", "nist", "aif",  "aiff",
                                                         "aifc", "au",   "snd",  "caf", "w64",  "rf64", "ogg",
                                                         "opus", "mp3",  "raw",  "pcm", "m4a",  "aac",  "wma"};
  const std::string ending = ending_of(path);
  if (std::find(kEndings.begin(), kEndings.end(), ending) != kEndings.end()) return true;
  if (ending == "lab" || ending == "textgrid" || ending == "txt") return false;
  try {
    return has_audio_signature(InputFile(path).read_at(0, 12));
  } catch (const Error&) {
    return false;
  }
}

AudioSource inspect_audio(const std::string& path, const RawFormat& raw, int channel) {
  AudioSource source = identify_audio(path, raw);
  const int channels = static_cast<int>(source.channel_weights.size());
  if (source.rate_hz < kMinSourceRateHz || source.rate_hz > kMaxSourceRateHz) {
    throw Error(path + ": its sample rate of " + std::to_string(source.rate_hz) + " Hz is outside the limits of " +
                std::to_string(kMinSourceRateHz) + " to " + std::to_string(kMaxSourceRateHz) + " Hz");
  }
  if (channels > kMaxSourceChannels) throw Error(path + ": has more than " + count_of(kMaxSourceChannels, "channel"));
  // A mono file among stereo ones is taken as it is.
  if (channels > 1 && channel > channels) {
    throw Error(path + ": has " + count_of(channels, "channel") + ", but --channel is " + std::to_string(channel));
  }
  const bool mixes = channels > 1 && channel == 0;
  for (int a = 0; a < channels; ++a) {
    source.channel_weights[a] = mixes || channels == 1 ? 1.0F / static_cast<float>(channels) : a + 1 == channel ? 1 : 0;
  }
  SoundFile sound(source);
  const int subtype = sound.info().format & SF_FORMAT_SUBMASK;
  const int64_t declared = sound.info().frames;
  const bool length_is_known = declared != SF_COUNT_MAX;
  if (length_is_known) check_audio_length(source, declared);
  source.sample_count = declared;
  if (mixes || subtype == SF_FORMAT_FLOAT || subtype == SF_FORMAT_DOUBLE ||
      !has_fixed_size_samples(sound.info().format)) {
    scan_audio(sound, source, mixes);
  }
  if (length_is_known && source.sample_count < declared &&
      (sound.info().format & SF_FORMAT_TYPEMASK) == SF_FORMAT_FLAC) {
    throw Error(path + ": is damaged or cut short: only " + std::to_string(source.sample_count) + " of its " +
                std::to_string(declared) + " samples decode");
  }
  source.limit = kFloatHeadroom * (source.integer_scale ? kInt16Scale : 1);
  return source;
}

int64_t sample_count_at(const AudioSource& source, int rate_hz) {
  return (source.sample_count * rate_hz + source.rate_hz - 1) / source.rate_hz;
}

std::vector<float> read_audio(const AudioSource& source, int rate_hz, int64_t first_sample, int64_t count) {
  std::vector<float> samples(count);
  const int64_t begin = std::max<int64_t>(first_sample, 0);
  const int64_t end = std::min(first_sample + count, sample_count_at(source, rate_hz));
  if (begin >= end) return samples;
  const std::span<float> inside = std::span(samples).subspan(begin - first_sample, end - begin);
  if (rate_hz == source.rate_hz) {
    mix_frames(source, begin, inside);
  } else {
    resample_section(source, rate_hz, begin, inside);
  }
  return samples;
}

}  // namespace voxpack
