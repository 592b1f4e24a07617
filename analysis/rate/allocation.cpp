#include "analysis/rate/allocation.h"
#include "codec/tune.h"

#include <cmath>

namespace voxpack {

RatePlan plan_rate(double bits_per_s, int rate_hz) {
  RatePlan plan;
  const int bandwidth_hz = bits_per_s < 2000 ? 8000 : bits_per_s < 6000 ? 11025 : bits_per_s < 16000 ? 16000 : 20000;
  plan.bandwidth_hz = std::min(bandwidth_hz, rate_hz / 2);
  plan.streams = TUNE(STREAMS, kMaxStreams);
  const double group_s = std::clamp(4000 / bits_per_s, 0.3, 2.0);
  plan.group_frames = static_cast<int>(group_s * rate_hz / frame_samples(rate_hz));
  plan.has_refinement = bits_per_s >= TUNE(REFINE, 2800);
  plan.first_coarseness = plan.has_refinement ? 10 * std::log(6000 / bits_per_s) : 10 * std::log(2400 / bits_per_s);
  return plan;
}

Allocation allocate(const RatePlan& plan, double coarseness) {
  if (!plan.has_refinement) return {static_cast<float>(0.3 * std::exp2(coarseness / 3)), 0};
  return {TUNE(LAMBDA, 0.5), static_cast<float>(-14 + 0.8 * coarseness)};
}

}  // namespace voxpack
