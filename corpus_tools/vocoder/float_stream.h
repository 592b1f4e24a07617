// A file of float32 values with no header, which only its values can show to be something else.
#pragma once

#include <string>
#include <vector>

namespace voxpack {

struct StreamKind {
  const char* expected;  // what a value should be, for messages
  bool (*accepts)(double value);
};

// Throws if the file is empty, holds a value that the kind does not accept, or is float64, big-endian or text.
std::vector<float> read_float_stream(const std::string& path, const StreamKind& kind);

}  // namespace voxpack
