#include <gtest/gtest.h>

#include "tests/synthesis/kernel_checks.h"

namespace voxpack {
namespace {

TEST(Kernels, EveryInstructionSetMatchesTheEquationsAndThePlainVersion) {
  for (const KernelCheck& check : check_kernels()) EXPECT_GE(check.snr_db, check.least_db) << check.name;
}

}  // namespace
}  // namespace voxpack
