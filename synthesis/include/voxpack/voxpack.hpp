// A thin C++17 face on voxpack.h, which has the guide. Like the library, it neither throws nor allocates.
//
//   voxpack::runtime::Voice voice;
//   voxpack::runtime::Speaker speaker;
//   if (voice.open(rom, memory_a) != VOXPACK_OK || speaker.init(voice, memory_b) != VOXPACK_OK) return;
//   const voxpack_span sentence[] = {voxpack_make_span(0, 1600, 4000), voxpack_make_span(7, 800, 2400)};
//   int16_t block[256];
//   voxpack_status status = speaker.speak(sentence, block, [](const int16_t* samples, size_t count) { ... });
//
// A "range" is anything with std::data and std::size: an array, a std::vector or a std::span.
#ifndef VOXPACK_VOXPACK_HPP
#define VOXPACK_VOXPACK_HPP

#include <iterator>

#include "voxpack.h"

namespace voxpack::runtime {

// `value` counts when the status is VOXPACK_OK. A pull's count is right after a failure too.
template <class Value>
struct [[nodiscard]] Result {
  voxpack_status status = VOXPACK_OK;
  Value value{};

  explicit operator bool() const { return status == VOXPACK_OK; }
};

template <class Range>
constexpr size_t bytes_in(const Range& range) {
  return std::size(range) * sizeof(*std::data(range));
}

// A database. It owns nothing, so copies are free and stand for the same one.
class Voice {
 public:
  static size_t memory_size() { return voxpack_database_size(); }

  // Both ranges must outlive the voice.
  template <class File, class Memory>
  [[nodiscard]] voxpack_status open(File& file, Memory& memory, uint32_t flags = 0) {
    return voxpack_open_memory(std::data(file), bytes_in(file), flags, std::data(memory), bytes_in(memory), &handle_);
  }
  // read(offset, bytes, count) returns true on success. It must outlive the voice.
  template <class Read, class Memory>
  [[nodiscard]] voxpack_status open_callback(Read& read, size_t file_size, Memory& memory, uint32_t flags = 0) {
    const voxpack_read_callback forward = [](void* user, uint32_t offset, void* bytes, size_t count) {
      return (*static_cast<Read*>(user))(offset, bytes, count) ? 0 : 1;
    };
    void* user = const_cast<void*>(static_cast<const void*>(&read));
    return voxpack_open_callback(forward, user, file_size, flags, std::data(memory), bytes_in(memory), &handle_);
  }

  [[nodiscard]] const voxpack_database* handle() const { return handle_; }
  [[nodiscard]] uint32_t sample_rate() const { return voxpack_sample_rate(handle_); }
  [[nodiscard]] uint32_t bandwidth_hz() const { return voxpack_bandwidth_hz(handle_); }
  [[nodiscard]] uint32_t recording_count() const { return voxpack_recording_count(handle_); }
  [[nodiscard]] uint32_t phone_count() const { return voxpack_phone_count(handle_); }

  Result<uint32_t> find_recording(const char* name) const {
    Result<uint32_t> found;
    found.status = voxpack_find_recording(handle_, name, &found.value);
    return found;
  }
  Result<uint32_t> recording_samples(uint32_t recording) const {
    Result<uint32_t> samples;
    samples.status = voxpack_get_recording(handle_, recording, nullptr, 0, &samples.value);
    return samples;
  }
  template <class Name>
  [[nodiscard]] voxpack_status recording_name(uint32_t recording, Name&& name) const {
    return voxpack_get_recording(handle_, recording, std::data(name), std::size(name), nullptr);
  }
  template <class Name>
  [[nodiscard]] voxpack_status phone_name(uint32_t phone, Name&& name) const {
    return voxpack_get_phone(handle_, phone, std::data(name), std::size(name));
  }
  [[nodiscard]] voxpack_status check_recording(uint32_t recording) const {
    return voxpack_check_recording(handle_, recording);
  }
  // Fills a range of voxpack_unit, and counts them.
  template <class Units>
  Result<size_t> units(uint32_t recording, uint32_t from_sample, Units&& out) const {
    Result<size_t> count;
    count.status = voxpack_get_units(handle_, recording, from_sample, std::data(out), std::size(out), &count.value);
    return count;
  }

 private:
  voxpack_database* handle_ = nullptr;
};

// A decoder. Its state lies in the memory given to init().
class Speaker {
 public:
  static size_t memory_size(uint32_t sample_rate) { return voxpack_decoder_size(sample_rate); }

  template <class Memory>
  [[nodiscard]] voxpack_status init(const Voice& voice, Memory& memory) {
    return voxpack_decoder_init(voice.handle(), std::data(memory), bytes_in(memory), &handle_);
  }

  [[nodiscard]] voxpack_decoder* handle() const { return handle_; }
  [[nodiscard]] voxpack_status queue(const voxpack_span& span) { return voxpack_queue(handle_, &span); }
  void finish() { voxpack_finish(handle_); }
  void reset() { voxpack_reset(handle_); }
  [[nodiscard]] size_t queued_spans() const { return voxpack_queued_spans(handle_); }

  // Fills a range of int16_t or float, and counts the samples.
  template <class Block>
  Result<size_t> pull(Block&& block) {
    Result<size_t> count;
    count.status = pull_into(std::data(block), std::size(block), count.value);
    return count;
  }

  // Plays spans as one sentence, through `block`, calling take(samples, count). A failure leaves the queue empty.
  template <class Spans, class Block, class Take>
  [[nodiscard]] voxpack_status speak(const Spans& spans, Block&& block, Take&& take) {
    if (std::size(block) == 0) return VOXPACK_MEMORY_TOO_SMALL;
    voxpack_status status = VOXPACK_OK;
    const auto drain = [&] {
      for (size_t count = std::size(block); status == VOXPACK_OK && count == std::size(block);) {
        status = pull_into(std::data(block), std::size(block), count);
        if (count > 0) take(std::data(block), count);
      }
    };
    drain();
    for (const voxpack_span& span : spans) {
      if (status == VOXPACK_OK) status = queue(span);
      drain();
    }
    finish();
    drain();
    reset();
    return status;
  }

 private:
  voxpack_status pull_into(int16_t* samples, size_t capacity, size_t& count) {
    return voxpack_pull_int16(handle_, samples, capacity, &count);
  }
  voxpack_status pull_into(float* samples, size_t capacity, size_t& count) {
    return voxpack_pull_float(handle_, samples, capacity, &count);
  }

  voxpack_decoder* handle_ = nullptr;
};

}  // namespace voxpack::runtime

#endif
