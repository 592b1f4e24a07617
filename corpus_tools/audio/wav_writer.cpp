#include "corpus_tools/audio/wav_writer.h"

#include <algorithm>
#include <bit>
#include <string_view>

#include "codec/writing/bytes.h"
#include "synthesis/kernels/kernels.h"

namespace voxpack {
namespace {

constexpr uint64_t kUnknownWavLength = 0xFFFFFFFF;
constexpr size_t kWavBufferBytes = 65536;

std::vector<uint8_t> wav_header(int rate_hz, uint64_t data_bytes) {
  std::vector<uint8_t> header;
  const auto chunk = [&](std::string_view tag, uint64_t size) {
    for (const char letter : tag) header.push_back(letter);
    append_number(header, std::min(size, kUnknownWavLength), 4);
  };
  chunk("RIFF", 36 + data_bytes);
  chunk("WAVEfmt ", 16);
  append_number(header, 1, 2);  // Integer samples.
  append_number(header, 1, 2);  // Channels.
  append_number(header, rate_hz, 4);
  append_number(header, sizeof(int16_t) * rate_hz, 4);
  append_number(header, sizeof(int16_t), 2);
  append_number(header, 16, 2);  // Bits a sample.
  chunk("data", data_bytes);
  return header;
}

}  // namespace

std::vector<int16_t> to_pcm16(std::span<const float> samples) {
  std::vector<int16_t> pcm(samples.size());
  to_int16(samples.data(), pcm.data(), static_cast<int>(samples.size()));
  return pcm;
}

WavWriter::WavWriter(const std::string& path, int rate_hz)
    : file_(path), rate_hz_(rate_hz), pending_(wav_header(rate_hz, kUnknownWavLength)) {
  pending_.reserve(3 * kWavBufferBytes / 2);
}

void WavWriter::write(std::span<const int16_t> samples) {
  const std::span bytes(reinterpret_cast<const uint8_t*>(samples.data()), samples.size_bytes());
  if constexpr (std::endian::native == std::endian::little) {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  } else {
    for (const int16_t sample : samples) append_number(pending_, static_cast<uint16_t>(sample), 2);
  }
  if (pending_.size() >= kWavBufferBytes) {
    file_.write(pending_);
    pending_.clear();
  }
  data_bytes_ += samples.size_bytes();
}

void WavWriter::commit() {
  file_.write(pending_);
  pending_.clear();
  file_.overwrite(0, wav_header(rate_hz_, data_bytes_));
  file_.commit_unflushed();  // flushing each file would add a fifth to the time of decoding a voice
}

}  // namespace voxpack
