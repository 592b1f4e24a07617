#include "corpus_tools/audio/riff_length.h"

#include <algorithm>

namespace voxpack {
namespace {

// The size of the RIFF chunk at `offset`, or -1 if no chunk starts there.
int64_t riff_chunk_size(const InputFile& file, int64_t offset) {
  const std::string header = file.read_at(offset, 8);
  if (header.size() < 8 || std::any_of(header.begin(), header.begin() + 4, [](char c) { return c < ' ' || c > '~'; })) {
    return -1;
  }
  int64_t size = 0;
  for (int i = 7; i >= 4; --i) size = size << 8 | static_cast<uint8_t>(header[i]);
  return size;
}

}  // namespace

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

}  // namespace voxpack
