// How one number, the coarseness, divides bits between the layers, and what else follows from the budget.
#pragma once

#include "analysis/coding/settings.h"

namespace voxpack {

struct RatePlan {
  int bandwidth_hz = 0;
  int streams = 0;
  int group_frames = 0;
  bool has_refinement = false;
  double first_coarseness = 0;  // a guess
};

RatePlan plan_rate(double bits_per_s, int rate_hz);

// One unit of coarseness takes about a tenth off the rate.
inline constexpr double kLogRatePerCoarseness = -0.1;
inline constexpr double kFinest = -60;
inline constexpr double kCoarsest = 60;

Allocation allocate(const RatePlan& plan, double coarseness);

}  // namespace voxpack
