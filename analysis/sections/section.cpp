#include "analysis/sections/section.h"

namespace voxpack {

std::vector<Section> cut_sections(size_t recording, int32_t frames, int rate_hz, std::span<const UnitStart> units,
                                  const std::vector<bool>& silent) {
  constexpr int kLongestSeconds = 30;  // trades memory against cuts, across which the phase does not run on
  const int32_t longest = kLongestSeconds * rate_hz / frame_samples(rate_hz);
  const auto start_of = [&](size_t unit) { return frame_of_tick(units[unit].tick, rate_hz, frames); };
  std::vector<Section> sections;
  size_t next = 0;
  for (int32_t first = 0; first < frames;) {
    int32_t end = frames;
    if (frames - first > longest) {
      // In the second half of the allowance: the last pause's start, or else the last unit's, or else anywhere.
      end = first + longest * 3 / 4;
      bool at_pause = false;
      for (size_t unit = next; unit < units.size() && start_of(unit) <= first + longest; ++unit) {
        if (start_of(unit) < first + longest / 2 || (at_pause && !silent[units[unit].phone])) continue;
        at_pause = silent[units[unit].phone];
        const int32_t unit_end = unit + 1 < units.size() ? start_of(unit + 1) : frames;
        end = at_pause ? std::min((start_of(unit) + unit_end) / 2, first + longest) : start_of(unit);
      }
    }
    Section section{recording, {first, end, frames}, next > 0 ? units[next - 1].phone : kNoPhone, {}};
    for (; next < units.size() && start_of(next) < end; ++next) section.units.push_back(units[next]);
    sections.push_back(std::move(section));
    first = end;
  }
  return sections;
}

}  // namespace voxpack
