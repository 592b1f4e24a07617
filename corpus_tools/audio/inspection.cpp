// Finds out what an audio file is, how long it really is, and how its channels are to be mixed.
#include "corpus_tools/audio/audio_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "corpus_tools/audio/riff_length.h"
#include "corpus_tools/audio/sound_file.h"
#include "corpus_tools/corpus/limits.h"
#include "corpus_tools/support/error.h"
#include "corpus_tools/support/input_file.h"
#include "corpus_tools/support/paths.h"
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

// Floats may pass full scale by this factor. A stray larger one is clamped; if they are common, the scale is 32768.
constexpr float kFloatHeadroom = 4;
constexpr float kInt16Scale = 32768;
// A channel is inverted when its correlation with the loudest is below this; unrelated channels stay as they are.
constexpr double kOppositeCorrelation = -0.2;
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
  if (ending == "m4a" || ending == "aac" || ending == "wma") {
    throw Error(path + ": convert ." + ending + " to WAV or FLAC");
  }
  if (!has_audio_signature(head) && ending != "mp3") {
    if (raw.rate_hz == 0) {
      throw Error(path + ": has no audio header; if it holds raw samples, give --raw-rate and --raw-format");
    }
    for (const auto& [name, format] : kRawEncodings) {
      source.bare_format = name == raw.encoding ? format : source.bare_format;
    }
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
  if (frames > kMaxRecordingSeconds * source.rate_hz) {
    throw Error(source.path + ": is longer than the limit of " + count_of(kMaxRecordingHours, "hour") + " a recording");
  }
}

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
        for (size_t b = 0; b <= a; ++b) {
          products[a * channels + b] += sample * finite_within(block[at + b], kInt16Scale);
        }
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

}  // namespace voxpack
