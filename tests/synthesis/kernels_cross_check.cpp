// The kernels' checks as a program of their own, which scripts/test-firmware builds for AArch64 to test NEON.
#include <cstdio>

#include "tests/synthesis/kernel_checks.h"

int main() {
  if (voxpack::best_instruction_set() == voxpack::InstructionSet::kPlain) {
    std::puts("The kernels were built without vectors.");
    return 1;
  }
  int passed = 0;
  int failed = 0;
  for (const voxpack::KernelCheck& check : voxpack::check_kernels()) {
    const bool passes = check.snr_db >= check.least_db;
    ++(passes ? passed : failed);
    if (!passes) std::printf("%s: %.1f dB, under %.0f dB\n", check.name.c_str(), check.snr_db, check.least_db);
  }
  std::printf("Vector kernels: %d checks passed, %d failed\n", passed, failed);
  return failed == 0 ? 0 : 1;
}
