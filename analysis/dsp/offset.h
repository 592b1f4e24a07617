#pragma once

#include <span>

namespace voxpack {

// Takes out an offset from zero and any drift under about 5 Hz, which the model would otherwise play as rumble.
void remove_offset(std::span<float> samples, int rate_hz);

}  // namespace voxpack
