#include "corpus_tools/voice/bit_usage.h"

#include <cmath>

#include "codec/container/database.h"
#include "corpus_tools/metrics/bit_account.h"
#include "synthesis/api/handles.h"

namespace voxpack {

BitUsage measure_bit_usage(const VoiceFile& voice) {
  const Database& database = voice.database();
  const VoiceAccount account = account_for_voice(voice);
  int64_t samples = 0;
  int64_t directory_end = database.extensions_offset;
  for (uint32_t i = 0; i < voice.recording_count(); ++i) {
    RecordingEntry entry;
    voice.require(public_status(read_recording(database, i, {}, entry)), "the directory");
    samples += entry.samples;
    directory_end = std::min<int64_t>(directory_end, entry.offset);
  }
  BitUsage usage{static_cast<double>(samples) / voice.rate_hz(),
                 account.units,
                 account.parameters,
                 account.nonzero_parameters,
                 {}};

  // The account's last share, the rest of the file, is split further.
  for (const BitShare& share : std::span(account.shares).first(account.shares.size() - 1)) {
    usage.parts.push_back({share.part, std::llround(share.bits_per_s * usage.seconds)});
  }
  usage.parts.push_back({"directory", 8 * (directory_end - database.directory_offset)});
  usage.parts.push_back({"unit names", 8 * (int64_t{database.file_size} - database.extensions_offset)});
  int64_t rest = 8 * std::ssize(voice.bytes());
  for (const PartUsage& part : usage.parts) rest -= part.bits;
  usage.parts.push_back({"index and checksums", rest});  // With the bits that round each group up to a byte.
  return usage;
}

}  // namespace voxpack
