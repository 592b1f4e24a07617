#include "codec/writing/extensions.h"

namespace voxpack {

Bytes pack_extensions(std::span<const Extension> extensions) {
  Bytes packed;
  for (const Extension& extension : extensions) {
    const size_t start = packed.size();
    append_number(packed, extension.tag, 4);
    append_number(packed, extension.bytes.size(), 4);
    append(packed, extension.bytes);
    append_sum(packed, start);
  }
  return packed;
}

Status read_extensions(const Database& database, std::vector<Extension>& extensions) {
  const ByteSource& source = database.source;
  for (uint32_t start = database.extensions_offset; start < database.file_size;) {
    ByteReader reader(source, start, database.file_size);
    const uint32_t tag = reader.little_endian(4);
    const uint32_t size = reader.little_endian(4);
    const uint8_t* bytes = source.memory + reader.offset();
    reader.skip(size);
    const uint32_t stored = reader.little_endian(kChecksumBytes);
    if (reader.overran() || stored != checksum_of({source.memory + start, bytes + size})) return Status::kDamaged;
    extensions.push_back({tag, Bytes(bytes, bytes + size)});
    start = reader.offset();
  }
  return Status::kOk;
}

}  // namespace voxpack
