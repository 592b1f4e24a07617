// The bits of a refinement block.
#pragma once

#include <array>

#include "codec/parameters/block.h"

namespace voxpack {

inline constexpr int kMaxBlockStep = 100;

struct BlockHeader {
  int overlap = 0;     // with the block before
  uint32_t bands = 0;  // a bit for each band that is coded; the base layer plays the others
  int step = 0;
  int shaping = 0;  // the waveform is divided by the gain curve to the power of shaping / 4
};

// What a block leaves for the next one in its group.
struct BlockChain {
  bool started = false;
  uint32_t bands = 0;
  int step = 0;
};

inline int band_level_class(const Model& model, const BlockPlan& plan, int step, int band) {
  const int middle = (plan.first_harmonic(band) + plan.first_harmonic(band + 1) - 1) / 2;
  return plan_harmonic(model, plan, step, middle).level_class;
}

// A band narrower than the pitch may hold no harmonic, and a short block may have no bin in it.
inline bool band_has_bins(const BlockPlan& plan, int band) {
  return plan.first_bin(plan.first_harmonic(band)) < plan.first_bin(plan.first_harmonic(band + 1));
}

// `recent` holds the last two flags, the latest in its low bit.
inline Context<3> band_context(const BlockPlan& plan, const BlockChain& chain, int band, int level_class, int recent) {
  const int past = chain.bands == 0 ? 0 : ((chain.bands >> std::max(band - 1, 0)) & 3) != 0 ? 2 : 1;
  return context(weights::kBandByLevel(level_class, recent), weights::kBandByPlace(band, plan.voiced ? 1 : 0),
                 weights::kBandByPast(past, std::min(plan.frames / 8, 5)));
}

template <class Coder>
void code_block_header(Coder& coder, const Model& model, const BlockPlan& plan, BlockChain& chain,
                       BlockHeader& header) {
  coder.spend_on(Part::kRefinement);
  const int past = !chain.started ? 0 : chain.bands == 0 ? 1 : 2;
  const int loudness = std::clamp<int32_t>(((plan.gain - model.centres[kGain] * kValueUnit) >> 10) + 8, 0, 11);
  const bool active = coder.flag(context(weights::kBlockActive(past, loudness)), header.bands != 0);
  uint32_t shortening = kOverlapCount - 1;
  if (active || past != 1) {
    shortening = coder.magnitude(context(weights::kBlockOverlap(active ? 1 : 0, past)), shortening - header.overlap);
  }
  header.overlap = kOverlapCount - 1 - static_cast<int>(std::min<uint32_t>(shortening, kOverlapCount - 1));

  uint32_t bands = 0;
  if (active) {
    const int32_t change = coder.integer(context(weights::kBlockStep(past == 2 ? 1 : 0)), header.step - chain.step);
    chain.step = header.step = std::clamp<int32_t>(chain.step + change, -kMaxBlockStep, kMaxBlockStep);
    const uint32_t shaping = coder.magnitude(context(weights::kBlockShaping(plan.voiced ? 1 : 0)), header.shaping);
    header.shaping = static_cast<int>(std::min<uint32_t>(shaping, kShapingCount - 1));
    int recent = 0;
    for (int band = 0; band < plan.band_count; ++band) {
      if (!band_has_bins(plan, band)) continue;
      const auto where = band_context(plan, chain, band, band_level_class(model, plan, header.step, band), recent);
      const int on = coder.flag(where, ((header.bands >> band) & 1) != 0) ? 1 : 0;
      bands |= static_cast<uint32_t>(on) << band;
      recent = (recent * 2 + on) & 3;
    }
  }
  chain.started = true;
  chain.bands = header.bands = bands;
}

// The sizes of the four levels before a bin, the latest in the low byte, as a class.
constexpr int near_class(uint32_t last_sizes) {
  const uint32_t pairs = (last_sizes & 0xFF00FF) + ((last_sizes >> 8) & 0xFF00FF);
  const uint32_t weighted = 3 * (pairs & 0xFFFF) + (pairs >> 16);
  return half_octave_class((weighted + 1) / 2, 12);
}

// What is known of a bin's size apart from its nearest neighbours.
struct BinSetting {
  int level_class;
  int comb_class;
  int period_class;
  int distance;  // from the harmonic
  int below;     // the sizes one harmonic lower
  int activity;

  [[nodiscard]] Context<5> with(int near) const {
    return context(weights::kBinByComb(comb_class, distance), weights::kBinByPeriod(period_class, distance),
                   weights::kBinByLevel(level_class, near), weights::kBinByHarmonicBelow(below, near / 2),
                   weights::kBinByActivity(activity, distance));
  }
};

// Calls visit(bin, harmonic plan, setting) for each bin of the coded bands, in order. It returns the bin's size.
template <class Visit>
void for_each_coded_bin(const Model& model, const BlockPlan& plan, const BlockHeader& header, Visit visit) {
  constexpr int kRemembered = 512;  // more than the longest period
  std::array<uint8_t, kRemembered> sizes{};
  const int period = std::max<int>((plan.period + 128) / 256, 2);
  const int period_class = plan.voiced ? 1 + half_octave_class(period / 6, 7) : 0;
  uint32_t activity = 256;  // a running mean of the sizes, times 256
  int run_start = 0;
  int run_end = 0;
  for (int band = 0; band < plan.band_count; ++band) {
    if (((header.bands >> band) & 1) == 0) continue;
    for (int harmonic = plan.first_harmonic(band), last = plan.first_harmonic(band + 1); harmonic < last; ++harmonic) {
      const int first = plan.first_bin(harmonic);
      const int end = plan.first_bin(harmonic + 1);
      if (first == end) continue;
      if (first != run_end) run_start = first;
      run_end = end;
      const HarmonicPlan own = plan_harmonic(model, plan, header.step, harmonic);
      const auto centre = static_cast<int32_t>(harmonic * plan.period) - 128;
      for (int bin = first; bin < end; ++bin) {
        const int distance = plan.voiced ? half_octave_class(std::abs(bin * 256 - centre) / 192, 8) : 0;
        const uint32_t lower = bin - period;
        const int below =
            bin - period <= run_start
                ? 0
                : 1 + half_octave_class((sizes[(lower - 1) % kRemembered] + 2 * sizes[lower % kRemembered] +
                                         sizes[(lower + 1) % kRemembered] + 1) /
                                            2,
                                        10);
        const BinSetting setting{own.level_class, own.comb_class, period_class,
                                 distance,        below,          half_octave_class(activity / 32, 12)};
        const uint32_t size = std::min<uint32_t>(visit(bin, own, setting), 255);
        sizes[bin % kRemembered] = static_cast<uint8_t>(size);
        activity = (15 * activity + 256 * std::min<uint32_t>(size, 12)) / 16;
      }
    }
  }
}

// `Bins` has level(bin), which a reader need not mean, and take(bin, level, step, logit).
template <class Coder, class Bins>
void code_block_bins(Coder& coder, const Model& model, const BlockPlan& plan, const BlockHeader& header, Bins& bins) {
  int state = 0;
  uint32_t last_sizes = 0;
  for_each_coded_bin(model, plan, header, [&](int bin, const HarmonicPlan& harmonic, const BinSetting& setting) {
    const Weighed<5> where = coder.weigh(setting.with(near_class(last_sizes)));
    const int32_t level = coder.level(where, kEvenRefinement, state, bins.level(bin));
    bins.take(bin, level, harmonic.step, where.logit);
    const uint32_t size = std::min<uint32_t>(std::abs(level), 255);
    last_sizes = (last_sizes << 8) | size;
    return size;
  });
}

}  // namespace voxpack
