// Writes the database fuzzer's seeds. After a change to the format, from the repository's root:
//
//   cmake --build build --target database_seeds && build/tests/database_seeds
#include <string>

#include "corpus_tools/support/files.h"
#include "tests/support/test_voice.h"

int main() {
  for (const auto& [rate_hz, refined] : {std::pair{16000, false}, {16000, true}, {8000, true}, {48000, true}}) {
    const std::string name = std::to_string(rate_hz) + (refined ? "_refined" : "_base");
    voxpack::write_file("tests/fuzz/seeds/database/" + name, voxpack::test_voice_bytes(rate_hz, refined));
  }
}
