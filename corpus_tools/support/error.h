#pragma once

#include <stdexcept>

namespace voxpack {

// Bad input or a failed operation. The message is for the user: it names the file, the place and the cause.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A call that is wrong whatever the files hold. The program exits with 2 for it, and with 1 for any other Error.
struct UsageError : Error {
  using Error::Error;
};

}  // namespace voxpack
