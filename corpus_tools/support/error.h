#pragma once

#include <stdexcept>

namespace voxpack {

// Bad input or a failed operation. The message is for the user: it names the file, the place and the cause.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace voxpack
